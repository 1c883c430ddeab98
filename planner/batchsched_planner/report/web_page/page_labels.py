"""Times and names as the page writes them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import length_text

SHORT_ENOUGH = 10  # characters of a name that is never shortened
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


def short_names(names: Iterable[str]) -> dict[str, str]:
    """For narrow bars: as few of each long name's rarest words as no other name has."""
    words_of = {name: list(re.finditer(r"[^\W_]+", name)) for name in names}
    names_with: dict[str, set[str]] = defaultdict(set)
    for name, words in words_of.items():
        for word in words:
            names_with[word[0]].add(name)
    short = {name: name for name in words_of}
    for name, words in words_of.items():
        if len(name) <= SHORT_ENOUGH:
            continue
        # At a tie, a number says more than a word.
        by_rarity = sorted(words, key=lambda word: (len(names_with[word[0]]), word[0].isalpha()))
        for count in range(1, len(words)):
            kept = by_rarity[:count]
            if len(set.intersection(*(names_with[word[0]] for word in kept))) == 1:
                short[name] = _with_ellipses(name, kept)
                break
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
