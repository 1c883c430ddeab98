"""Cleaning as a square grid, from row to column, turned into rows of from, to and time."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from batchsched.support.errors import Problems, warn
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.layout.headers import OwnNames, known_headers, normalised
from batchsched_planner.files.layout.tables import Line, MergedCells, Row, Table, take_time_unit
from batchsched_planner.files.values.cells import CellError, means_nothing, read_name

MAY_FOLLOW = "yes"
DASH = "-"
_WORDS = dict.fromkeys(["yes", "y", "true", "ok", "allowed", "✓", "✔"], MAY_FOLLOW) | dict.fromkeys(
    ["no", "n", "false", "not allowed", "never", "✗"], "forbidden"
)
_WORDS |= dict.fromkeys(["-", "–", "—", "n/a"], DASH)
_TO = r"\b(to|next|after)\b"
_FROM = r"\b(from|previous|before)\b"
_UNIT_COLUMN_ALONE = TABLES["cleaning"]._replace(
    columns=tuple(column for column in TABLES["cleaning"].columns if column.name == "unit")
)


class Corner(NamedTuple):
    """Where a grid's names stand, counted from 0."""

    line: int  # the one that heads the columns
    column: int  # the one that names the rows


def _name(cell: object) -> str | None:
    try:
        return None if cell is None else read_name(cell)
    except CellError:
        return None


def _names(cells: Sequence[object]) -> list[str | None]:
    return [_name(cell) for cell in cells]


def _cell_at(cells: Sequence[object], column: int) -> object:
    return cells[column] if column < len(cells) else None


def is_struck_out(cell: object) -> bool:
    """Whether a cell of the diagonal says "does not apply", as a dash, -1 or 9999 does."""
    marks = r"[-−]\d+([.,]0+)?|9{3,}([.,]0+)?|x+|[-–—/\\.*·]+|inf(inity)?|∞|the error #n/a"
    return means_nothing(cell) or bool(re.fullmatch(marks, str(cell).casefold()))


def is_list(top: Sequence[Line], own: OwnNames) -> bool:
    """Whether a row has the headers from, to and time."""
    return any(known_headers(cells, TABLES["cleaning"], own) > 2.5 for _, cells in top)


def find_grid(lines: Sequence[Line]) -> Corner | None:
    """The line that heads a grid, and the column that names its rows: they hold the same names."""
    width = max((len(cells) for _, cells in lines), default=0)
    with_words = [column for column in range(width) if _holds_words(lines[:9], column)]
    best = None
    most_shared = 1
    for column in dict.fromkeys([0, 1, 2, *with_words]):
        down = _folded([_cell_at(cells, column) for _, cells in lines])
        for line, (_, cells) in enumerate(lines[:10]):
            across = _folded([*cells[:column], *cells[column + 1 :]])
            shared = (set(across) & set(down[line + 1 :])) - {""}
            words = sum(not name.replace(".", "").isdigit() for name in shared)
            # Times repeat too, so names that are numbers count only in the grid's first column.
            if len(shared) > most_shared and (words > 1 or (column == 0 and best is None)):
                best = Corner(line, column)
                most_shared = len(shared)
    return best or _empty_corner(lines)


def _empty_corner(lines: Sequence[Line]) -> Corner | None:
    """An empty corner shows a grid that is not square."""
    for line, (_, cells) in enumerate(lines[:10]):
        down = {name for _, below in lines[line + 1 :] for name in _folded(below[:1])} - {""}
        if cells and cells[0] is None and set(_folded(cells)) & down:
            return Corner(line, 0)
    return None


def spread_merged(
    lines: Sequence[Line], corner: Corner, merged: Collection[MergedCells]
) -> list[Line]:
    """A time that is merged across columns holds for each."""
    cells_of = {number: list(cells) for number, cells in lines}
    header_number, _ = lines[corner.line]
    for left, top, right, bottom in merged:
        is_among_times = left > corner.column + 1 and top > header_number
        if not is_among_times:
            continue
        for number, cells in cells_of.items():
            if top <= number <= bottom:
                cells[left:right] = cells[left - 1 : left] * (right - left)
    return list(cells_of.items())


def _folded(cells: Sequence[object]) -> list[str]:
    """Without the words that stand for times, which repeat as names do."""
    names = ((name or "").casefold() for name in _names(cells))
    return ["" if name in _WORDS or name == "forbidden" else name for name in names]


def _holds_words(lines: Sequence[Line], column: int) -> bool:
    names = _folded([cells[column] for _, cells in lines[1:] if column < len(cells)])
    return sum(any(map(str.isalpha, name)) for name in names) > 1


def table_from_grid(
    table: Table,
    lines: Sequence[Line],
    corner: Corner,
    places: Sequence[str],
    units: Collection[str],
    problems: Problems,
) -> Table:
    """Add a row to `table` for each time in the grid. `places` has one place for each line."""
    table.units.setdefault("time", "")
    side = corner.column
    body = [cells for _, cells in lines[corner.line + 1 :]]
    row_names = {_name(_cell_at(cells, side)) for cells in body}
    _, header_cells = lines[corner.line]
    header = _spelt_as(row_names, _names(header_cells))
    across = [name for name in header[side + 1 :] if name and name in row_names]
    if len(set(across)) < len(across):
        fault = "a product heads two columns. Put the grids of several units one below the other."
        problems.add(places[corner.line], fault)
        return table
    corner_cell = _cell_at(header_cells, side)  # Unlike a name, it may span lines.
    notes = _notes(lines, corner, corner_cell)
    take_time_unit(table, [f"in {note}" for note in notes if note], ["time"], problems)
    table.titles = [note for note in notes if note is not None]

    beside = [str(cell) for cells in body for cell in cells[:side] if cell is not None]
    side_labels = [text for text in beside if re.match(f"{_TO}|{_FROM}", text, re.IGNORECASE)]
    table.titles += [cell for cell in header_cells[:side] if cell is not None]
    label = f"{side_labels[0]} / from" if side_labels else str(corner_cell or "")
    transposed = bool(re.match(rf"{_TO}.*{_FROM}", label, re.IGNORECASE | re.DOTALL))
    if transposed:
        warn(f'{table.place}: as it is labelled "{label}", the grid was read from column to row.')

    unit_column = _unit_column(header, side, row_names, body, units)
    if unit_column is not None:
        table.units["unit"] = ""
    named = [] if unit_column is None else [_name(_cell_at(row, unit_column)) for row in body]
    named_once = named[:1] != [None] and all(named.count(name) == 1 for name in named if name)
    unit = None
    for place, cells in zip(places[corner.line + 1 :], body, strict=True):
        row_name = _name(_cell_at(cells, side))
        if unit_column is not None:
            # A unit that is named on its first row alone holds for the rows below.
            unit = _cell_at(cells, unit_column) or (unit if named_once else None)
        for index, cell in enumerate(cells):
            is_label = index in (side, unit_column) or (index < side and cell in side_labels)
            if cell is None or is_label:
                continue
            column_name = header[index] if index < len(header) else None
            if row_name is None or column_name is None:
                fault = "a cell of the grid has no name above it or beside it. Add one."
                problems.add(place, fault)
                continue
            word = str(cell).casefold()
            if row_name == column_name and is_struck_out(cell):
                continue
            before, after = (column_name, row_name) if transposed else (row_name, column_name)
            entry = {"from": before, "to": after, "time": _WORDS.get(word, cell)}
            if unit:
                entry["unit"] = unit
            table.rows.append(Row(f'{place}, under "{column_name}"', entry))
    table.grid_names = {name for name in [*header, "*"] if name and name in row_names}
    return table


def _spelt_as(row_names: set[str | None], header: list[str | None]) -> list[str | None]:
    """The header with each name spelt as its row is, since a header may be in capitals."""
    spelling = {normalised(name): name for name in row_names if name}
    return [
        name if name in row_names or not name else spelling.get(normalised(name), name)
        for name in header
    ]


def _notes(lines: Sequence[Line], corner: Corner, corner_cell: object) -> list[object]:
    """Cells that may name the unit of time: titles, the corner, and rows that hold no times."""
    notes = [cell for _, cells in lines[: corner.line] for cell in cells]
    notes.append(corner_cell)
    for _, cells in lines[corner.line + 1 :]:
        if all(cell is None for cell in cells[corner.column + 1 :]):
            notes.append(_cell_at(cells, corner.column))
    return notes


def _unit_column(
    header: list[str | None],
    side: int,
    row_names: set[str | None],
    body: Sequence[Sequence[object]],
    units: Collection[str],
) -> int | None:
    """The column that says for which unit a row holds, if there is one."""
    for index, name in enumerate(header):
        if index != side and name not in row_names and known_headers([name], _UNIT_COLUMN_ALONE):
            return index
    for index in range(side):
        names = {_name(_cell_at(cells, index)) for cells in body} - {None}
        if names and names <= set(units):
            return index
    return None


def stacked_grids(lines: Sequence[Line], products: Collection[str]) -> list[Sequence[Line]]:
    """The lines of each grid of a sheet, from its title to its last row."""
    known = {name.casefold() for name in products}
    starts = []
    for index, (_, cells) in enumerate(lines):
        names = [name for name in _folded(cells) if name]
        if _heads_a_grid(names, known):
            starts.append(index)
    if len(starts) < 2 or any(later - earlier == 1 for earlier, later in pairwise(starts)):
        return [lines]

    def is_title(line: Line) -> bool:
        names = [name for name in _folded(line[1]) if name]
        return len(set(names)) == 1 and names[0] not in known

    for number, start in enumerate(starts):
        while start > 0 and is_title(lines[start - 1]):
            start -= 1
        starts[number] = start
    return [lines[start:end] for start, end in pairwise([0, *starts[1:], len(lines)])]


def _heads_a_grid(names: Sequence[str], products: Collection[str]) -> bool:
    across = [name for name in names if name in products]
    if sum(not name.isdigit() for name in set(across)) > 1:
        return True
    # Products that are numbered look like times, so their line must hold nothing else.
    has_corner = bool(names) and names[0] not in products and not names[0].isdigit()
    return has_corner and 1 < len(set(across)) == len(names) - 1


def resembles_cleaning(lines: Sequence[Line], products: Collection[str]) -> bool:
    """Whether some row names two different products."""
    return any(len(set(_names(cells)) & set(products)) > 1 for _, cells in lines)
