"""Times and names as the page writes them."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.wording import length_text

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
    """For narrow bars: each long name's rarest words, as few as tell it from all the others."""
    words = {name: list(re.finditer(r"[^\W_]+", name)) for name in names}
    names_with = Counter(word for found in words.values() for word in {each[0] for each in found})
    short = {name: name for name in words}
    taken = set(words)
    too_long = [name for name in words if len(name) > SHORT_ENOUGH]
    for count in (1, 2, 3):
        tried = {name: _rarest_words(name, words[name], names_with, count) for name in too_long}
        uses = Counter(tried.values())
        for name, label in tried.items():
            if uses[label] == 1 and label not in taken and 1 < len(label) < len(name):
                short[name] = label
                taken.add(label)
        too_long = [name for name in too_long if short[name] == name]
    return short


def _rarest_words(
    name: str, words: list[re.Match[str]], names_with: Counter[str], count: int
) -> str:
    """In their order, with an ellipsis for what is left out. At a tie, a number is the best."""
    by_rarity = sorted(words, key=lambda word: (names_with[word[0]], word[0].isalpha()))
    label, written_to = "", 0
    for word in sorted(by_rarity[:count], key=lambda word: word.start()):
        between = name[written_to : word.start()]
        label += (between if len(between) <= 1 else "…") + word[0]
        written_to = word.end()
    return label + ("…" if written_to < len(name) else "")
