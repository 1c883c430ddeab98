"""Times and names as the terminal, the page and the picture write them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import count

from batchsched_planner.model.clock import as_text, day_that_ends_at, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import length_text

SHORT_ENOUGH = 10  # characters of a name that is never shortened
FEWEST_DIGITS = 4  # to which a long number is cut
SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d"}


def time_text(plant: ExtendedPlant, time: float | datetime) -> str:
    """A date on the plant's clock, or else the time since the plan's start, with its unit."""
    if isinstance(time, datetime):
        text = f"{time:%a} {as_text(time.replace(tzinfo=None))}"
        # When summer time ends an hour comes twice, and only the zone's name tells which is meant.
        comes_twice = time.replace(fold=0).utcoffset() != time.replace(fold=1).utcoffset()
        return f"{text} {time.tzname()}" if comes_twice else text
    if round(time, 2) == time:
        return f"{time:,.14g} {SYMBOLS.get(plant.time_unit, plant.time_unit)}"
    sign = "-" if time < 0 else ""
    return sign + length_text(plant, abs(time) / plant.time_step)


def step_text(plant: ExtendedPlant, step: float) -> str:
    return time_text(plant, shown(plant, step))


def date_text(plant: ExtendedPlant, step: float) -> str:
    """For a due date or a deadline. What is due at the end of a day shows that day."""
    day = day_that_ends_at(shown(plant, step))
    return f"{day:%a} {day} 24:00" if day else step_text(plant, step)


def crew_text(name: str, word: str = "crew") -> str:
    """Such as "crew Day", or just "Wet crew"."""
    return name if "crew" in name.lower() else f"{word} {name}"


def initials(names: Sequence[str]) -> dict[str, str]:
    """Such as D4 for Dissolver 4. A name with no number, or with another's initials, gets words."""
    cut = {name: re.sub(r"(?<=[^\W\d])[^\W\d]+|\s", "", name) for name in names}
    uses = Counter(cut.values())
    return short_names(names) | {n: c for n, c in cut.items() if uses[c] == 1 and not c.isalpha()}


def short_names(names: Iterable[str]) -> dict[str, str]:
    """For narrow bars: as few of each long name's words as no other name has.

    The floor knows an order by the end of its number, so that comes before a customer's name.
    """
    short = {name: name for name in names}
    numbers = set(re.findall(r"\d+", " ".join(short)))
    digits = next(
        n for n in count(FEWEST_DIGITS) if len({each[-n:] for each in numbers}) == len(numbers)
    )
    words_of = {
        name: list(re.finditer(rf"\d{{1,{digits}}}(?!\d)|[^\W\d_]+", name)) for name in short
    }
    names_with: dict[str, set[str]] = defaultdict(set)
    for name, words in words_of.items():
        for word in words:
            names_with[word[0]].add(name)

    def rank(word: re.Match[str]) -> tuple[bool, bool, int]:
        """A number of one or two digits is seldom more than the line of an order."""
        return not word[0].isdecimal(), len(word[0]) <= 2, len(names_with[word[0]])

    for name in (name for name in words_of if len(name) > SHORT_ENOUGH):
        kept: list[re.Match[str]] = []
        alike = None  # the names that have all of those words, or all names at first
        for word in sorted(words_of[name], key=rank):
            fewer = names_with[word[0]] if alike is None else alike & names_with[word[0]]
            if len(fewer) < len(alike or short):
                kept, alike = [*kept, word], fewer
        if len(alike or short) == 1 and words_of[name]:
            short[name] = _with_ellipses(name, kept or [min(words_of[name], key=rank)])
    return short


def _with_ellipses(name: str, kept: list[re.Match[str]]) -> str:
    """The words in their order, with an ellipsis for what is left out."""
    label, written_to = "", 0
    for word in sorted(kept, key=lambda word: word.start()):
        between = name[written_to : word.start()]
        is_only_a_separator = len(between) <= 1 and not between.isalnum()
        label += (between if is_only_a_separator else "…") + word[0]
        written_to = word.end()
    return label + ("…" if written_to < len(name) else "")
