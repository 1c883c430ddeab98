"""A title, a corner or a sheet's name that says for which unit a table holds."""

import re
from collections.abc import Collection, Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values.cells import as_text
from batchsched_planner.files.values.words import in_words

A_UNIT = r"\b(?:unit|line|machine|resource|vessel|reactor|kettle|mixer|filler|tank)s?"
_FOR_ALL = re.compile(
    r"\b(all|every|any|each|other) (?!time|value|figure|cell|product)|^(all|others?)$"
    r"|\b(default|general|standard)\b"
)
_RANGE = re.compile(r"\b(\d+|[A-Z]) ?(-|–|to) ?(\d+|[A-Z])\b")
_EXCEPTION = re.compile(r"\b(except|but|not|without|excl\w*|other than)\b")
_OF_ANY_GRID = re.compile(r"\b(from|to|product|family|changeover|cleaning|time|hour|min|h\b)")
_NOT_OF_TIMES = re.compile(r"\b(costs?|prices?|eur|usd|gbp|water|waste|loss|losses|scrap|energy)\b")
_CURE = 'Name just its units in its title, spelt as in the table units, or write "all units".'
_NO_SUCH_UNIT = '"{}" may name a unit, but is none of them. ' + _CURE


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


def check_grids(grids: Sequence[Table], problems: Problems) -> None:
    """Of several grids, just one may be for all units."""
    for_all = [grid for grid in grids if any("unit" not in row.cells for row in grid.rows)]
    for grid in for_all[1:]:
        cure = "Write its unit in its corner, spelt as in the table units."
        problems.add(grid.place, f"a second grid that names no unit. {cure}")
        grid.rows = []
    # Beside grids for single units, a title that is not understood is likely to name one too.
    for grid in for_all if len(for_all) < len(grids) else []:
        for title in map(as_text, grid.titles):
            text = in_words(title)
            if text and not (_FOR_ALL.search(text) or _OF_ANY_GRID.search(text)):
                problems.add(grid.place, _NO_SUCH_UNIT.format(title))


def units_named_in(label: str, units: Collection[str]) -> list[str]:
    """The units in a title such as "Changeovers, kettle A and Kettle B", or "Lines 1 & 2"."""
    text = in_words(label)
    by_words = {in_words(unit): unit for unit in units}
    found = []
    for name in sorted(by_words, key=len, reverse=True):  # "Kettle A2" is not "Kettle A".
        noun, _, _ = name.rpartition(" ")
        spaced = "s? ?".join(map(re.escape, re.findall(r"\d+|[^\d ]+", name)))
        match = re.search(rf"(?<!\w){spaced}(?!\w)", text) if name else None
        if not match:
            continue
        before, after = text[: match.start()], text[match.end() :]
        is_short = name.isdigit() or len(name) == 1  # Such a name turns up in any sentence.
        is_introduced = re.search(rf"(?:{A_UNIT}|\bfor|\bon) (no |# )?$", before)
        if is_short and text != name and not is_introduced:
            continue
        found.append(by_words[name])
        for word in after.split():
            if further := by_words.get(f"{noun} {word}".strip()):
                found.append(further)
            elif word != "and":
                break
        text = f"{before} {after}"
    return [unit for unit in units if unit in found]


def _units_in(labels: Sequence[str], units: Collection[str]) -> list[str]:
    return list(dict.fromkeys(unit for label in labels for unit in units_named_in(label, units)))


def _is_hedged(label: str, units: Collection[str]) -> bool:
    """As "All but Line 1" and "Line 1-3" are."""
    text = in_words(label)
    has_range = any(not any(found[0] in unit for unit in units) for found in _RANGE.finditer(label))
    return has_range or bool(_EXCEPTION.search(text) or _FOR_ALL.search(text))


def _is_not_of_times(label: str) -> bool:
    text = in_words(label)
    return bool(_NOT_OF_TIMES.search(text)) and not re.search(r"time|hour|min", text)


def _like_a_unit(label: str, units: Collection[str]) -> bool:
    """Such as "Line 7", "Kettle C" among kettles A and B, or "L2" and "Linie 2" for Line 2."""
    text = in_words(label)
    nouns = {in_words(unit).partition(" ")[0] for unit in units if " " in unit}
    noun = "|".join([A_UNIT, *(rf"\b{re.escape(noun)}s?" for noun in nouns)])
    has_a_label = re.search(rf"(?:{noun}) (?:no |# )?(\w|\w*\d\w*)\b", text)
    ends_in_a_unit = text.rpartition(" ")[2] in units and not re.search(r"rev|vers|week", text)
    initials_and_numbers = {
        found.groups() for unit in units if (found := re.fullmatch(r"(\w).*?(\d+)", in_words(unit)))
    }
    is_spelt_otherwise = initials_and_numbers & set(re.findall(r"\b(\w)[^\W\d]* ?0*(\d+)\b", text))
    return bool(has_a_label or ends_in_a_unit or is_spelt_otherwise) and not _FOR_ALL.search(text)
