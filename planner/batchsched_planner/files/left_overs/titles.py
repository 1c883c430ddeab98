"""A title, a corner or a sheet's name that says for which unit a table holds."""

import re
from collections.abc import Collection, Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.left_overs import words
from batchsched_planner.files.left_overs.contents import as_text, ends_like_a_unit, units_named_in

_FOR_ALL = re.compile(
    r"\b(all|every|any|each|other) (?!time|value|figure|cell|product)|^(all|others?)$"
    r"|\b(default|general|standard)\b"
)
_RANGE = re.compile(r"\b(\d+|[A-Z]) ?(-|–|to) ?(\d+|[A-Z])\b")
_OF_ANY_GRID = re.compile(r"\b(from|to|product|family|changeover|cleaning|time|hour|min|h\b)")
_CURE = 'Name just its units in its title, spelt as in the table units, or write "all units".'
_NO_SUCH_UNIT = '"{}" may name a unit, but is none of them. ' + _CURE
_EXCEPTION = re.compile(r"\b(except|but|not|without|excl\w*|other than)\b")


def apply_titles(
    table: Table, sheet_title: str, units: Collection[str], problems: Problems
) -> None:
    """Give each row the units that the table's titles name, or else the name of its sheet."""
    if "unit" in table.units or not table.rows:
        return
    labels = [as_text(title) for title in table.titles]
    named = _units_in(labels, units)
    in_sheet_title = _units_in([sheet_title], units)
    naming = [label for label in [*labels, sheet_title] if units_named_in(label, units)]
    is_hedged = any(_is_hedged(label, units) for label in naming)
    if table.grid_names is not None and (other := list(filter(_is_not_of_times, labels))):
        problems.add(table.place, f'"{other[0]}" is no grid of times. Move it to its own sheet.')
    if is_hedged or (named and in_sheet_title and not set(named) <= set(in_sheet_title)):
        problems.add(
            table.place, f"{listed(naming)} leaves in doubt which units it is for. {_CURE}"
        )
    elif named or in_sheet_title:
        named = named or in_sheet_title
        warn(f"{table.place}: as its title says, it holds only for {listed(named)}.")
        table.rows = [
            Row(place, cells | {"unit": unit}) for unit in named for place, cells in table.rows
        ]
    elif len(units) > 1:
        unknown = [each for each in [*labels, sheet_title] if _like_a_unit(each, units)]
        if unknown:
            problems.add(table.place, _NO_SUCH_UNIT.format(unknown[0]))


def refuse_unknown_title(grid: Table, problems: Problems) -> None:
    """Beside grids for single units, a title that is not understood is likely to name one too."""
    for title in map(as_text, grid.titles):
        text = words.in_words(title)
        if text and not (_FOR_ALL.search(text) or _OF_ANY_GRID.search(text)):
            problems.add(grid.place, _NO_SUCH_UNIT.format(title))


def _is_hedged(label: str, units: Collection[str]) -> bool:
    """As "All but Line 1" and "Line 1-3" are."""
    text = words.in_words(label)
    has_range = any(not any(found[0] in unit for unit in units) for found in _RANGE.finditer(label))
    return has_range or bool(_EXCEPTION.search(text) or _FOR_ALL.search(text))


def _is_not_of_times(label: str) -> bool:
    return bool(words.NOT_A_TIME.search(words.in_words(label))) and not re.search(
        r"time|hour|min", label, re.IGNORECASE
    )


def _units_in(labels: Sequence[str], units: Collection[str]) -> list[str]:
    return list(dict.fromkeys(unit for label in labels for unit in units_named_in(label, units)))


def _like_a_unit(label: str, units: Collection[str]) -> bool:
    """Such as "Line 7", or "Kettle C" among kettles A and B."""
    text = words.in_words(label)
    nouns = {words.in_words(unit).partition(" ")[0] for unit in units if " " in unit}
    noun = "|".join([words.A_UNIT.pattern, *(rf"\b{re.escape(noun)}s?" for noun in nouns)])
    has_a_label = re.search(rf"(?:{noun}) (?:no |# )?(\w|\w*\d\w*)\b", text)
    ends_in_a_unit = text.rpartition(" ")[2] in units and not re.search(r"rev|vers|week", text)
    is_of_the_table = words.LIKE_CLEANING.search(text) or words.LIKE_DOWNTIME.search(text)
    has_another_noun = ends_like_a_unit(f"unit {text}" if text.isdigit() else text, units) and not (
        is_of_the_table or "shift" in text or words.NUMBERED_OTHERWISE.search(text)
    )
    is_abbreviated = _abbreviates_a_unit(label, units)
    is_like_one = has_a_label or ends_in_a_unit or has_another_noun or is_abbreviated
    return bool(is_like_one) and not _FOR_ALL.search(text)


def _abbreviates_a_unit(label: str, units: Collection[str]) -> bool:
    """As "L2" does for Line 2. "Q2" and "v2" have the number, but not the first letter."""
    return any(
        ends_like_a_unit(word, [unit]) and unit.casefold().startswith(word.rstrip("0123456789"))
        for word in words.in_words(label).split()
        for unit in units
    )
