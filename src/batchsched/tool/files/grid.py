"""Cleaning as a square grid, from row to column, turned into rows of from, to and time."""

import re
from collections.abc import Collection, Sequence

from batchsched.support.errors import Problems, warn
from batchsched.tool.files.cells import CellError, read_name
from batchsched.tool.files.columns import TABLES
from batchsched.tool.files.headers import OwnNames, known_headers, normalised
from batchsched.tool.files.tables import Line, Row, Table, take_time_unit

MAY_FOLLOW = "yes"
_WORDS = dict.fromkeys(["yes", "y", "true", "ok", "allowed", "✓", "✔"], MAY_FOLLOW) | dict.fromkeys(
    ["no", "n", "false", "not allowed", "never", "✗"], "forbidden"
)
_TO, _FROM = r"\b(to|next|after)\b", r"\b(from|previous|before)\b"
_UNIT = TABLES["cleaning"]._replace(columns=TABLES["cleaning"].columns[-1:])


def _names(cells: Sequence[object]) -> list[str | None]:
    def name(cell: object) -> str | None:
        try:
            return None if cell is None else read_name(cell)
        except CellError:
            return None

    return [name(cell) for cell in cells]


def is_list(top: Sequence[Line], own: OwnNames) -> bool:
    """Whether a row has the headers from, to and time."""
    return any(known_headers(cells, TABLES["cleaning"], own) > 2.5 for _, cells in top)


def find_grid(lines: Sequence[Line]) -> tuple[int, int] | None:
    """The line that heads a grid, and the column that names its rows: they hold the same names."""
    best, most, width = None, 1, max((len(cells) for _, cells in lines), default=0)
    for side in dict.fromkeys([0, 1, 2, *(i for i in range(width) if _holds_words(lines[:9], i))]):
        below = _folded([cells[side] if side < len(cells) else None for _, cells in lines])
        for at, (_, cells) in enumerate(lines[:10]):
            shared = set(_folded([*cells[:side], *cells[side + 1 :]])) & set(below[at + 1 :]) - {""}
            texts = sum(not name.replace(".", "").isdigit() for name in shared)
            # Times repeat too, so names that are numbers count only in the grid's first column.
            if len(shared) > most and (texts > 1 or side == 0 and best is None):
                best, most = (at, side), len(shared)
    for at, (_, cells) in enumerate(lines[:10] if best is None else ()):
        # An empty corner shows a grid that is not square.
        firsts = {name for _, below in lines[at + 1 :] for name in _folded(below[:1])} - {""}
        if cells and cells[0] is None and set(_folded(cells)) & firsts:
            return at, 0
    return best


def spread_merged(
    lines: Sequence[Line], corner: tuple[int, int], merged: Collection[tuple[int, int, int, int]]
) -> list[Line]:
    """A time that is merged across columns holds for each."""
    cells_of = {number: list(cells) for number, cells in lines}
    for left, top, right, bottom in merged:
        for number, cells in cells_of.items() if left > corner[1] + 1 else ():
            if lines[corner[0]][0] < top <= number <= bottom:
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
    corner: tuple[int, int],
    places: Sequence[str],
    problems: Problems,
) -> Table:
    at, side = corner
    rows = {_names(cells[side : side + 1] or [None])[0] for _, cells in lines[at + 1 :]}
    spelt = {normalised(name): name for name in rows if name}  # a header may be in capitals
    header = [
        h if h in rows or not h else spelt.get(normalised(h), h) for h in _names(lines[at][1])
    ]
    notes = [cell for _, cells in lines[:at] for cell in cells] + [header[side]]
    notes += [
        c[side] for _, c in lines[at + 1 :] if all(x is None for x in c[side + 1 :]) and c[side:]
    ]
    take_time_unit(table, [f"in {note}" for note in notes if note], ["time"], problems)
    beside = [str(c) for _, cells in lines[at + 1 :] for c in cells[:side] if c is not None]
    labels = [text for text in beside if re.match(f"{_TO}|{_FROM}", text, re.IGNORECASE)]
    label = f"{labels[0]} / from" if labels else header[side] or ""
    turned = bool(re.match(rf"{_TO}.*{_FROM}", label, re.IGNORECASE | re.DOTALL))
    if turned:
        warn(f'{table.place}: as it is labelled "{label}", the grid was read from column to row.')
    unit_column = next(
        (
            i
            for i, h in enumerate(header)
            if i != side and h not in rows and known_headers([h], _UNIT)
        ),
        None,
    )
    dashes = []
    for place, (_, cells) in zip(places[at + 1 :], lines[at + 1 :], strict=True):
        before = _names(cells[side : side + 1] or [None])[0]
        unit = cells[unit_column] if unit_column is not None and unit_column < len(cells) else None
        for index, cell in enumerate(cells):
            if index in (side, unit_column) or cell is None or index < side and cell in labels:
                continue
            after = header[index] if index < len(header) else None
            if before is None or after is None:
                problems.add(
                    place, "a cell of the grid has no name above it or beside it. Add one."
                )
            elif (
                str(cell).casefold() in ("-", "–", "—", "n/a")
                or before == after
                and cell in ("x", "X")
            ):
                dashes += [place] * (before != after)
            else:
                pair = {"from": after, "to": before} if turned else {"from": before, "to": after}
                rule = pair | {"time": _WORDS.get(str(cell).casefold(), cell)}
                table.rows.append(
                    Row(f'{place}, under "{after}"', rule | ({"unit": unit} if unit else {}))
                )
    if dashes:
        warn(
            f"{dashes[0]}: a dash or n/a between two products counts as empty. To bar it, write "
            '"forbidden".'
        )
    table.grid_names = {name for name in [*header, "*"] if name and name in rows}
    return table


def resembles_cleaning(lines: Sequence[Line], products: Collection[str]) -> bool:
    """Whether some row names two different products."""
    return any(len(set(_names(cells)) & set(products)) > 1 for _, cells in lines)
