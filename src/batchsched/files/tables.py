"""Tables of raw cells, whatever file they came from, and how their headers are matched."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from batchsched.support import limits
from batchsched.support.errors import InputError, Problems, closest, listed, warn

HEADER_WITHIN_ROWS = 50
Line = tuple[int, Sequence[object]]  # a row's number in its file, and its cells


class Columns(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()  # written for people, and not read back

    @property
    def known(self) -> tuple[str, ...]:
        return self.required + self.optional + self.ignored


class Row(NamedTuple):
    place: str
    cells: dict[str, object]  # without the empty ones


@dataclass
class Table:
    place: str
    rows: list[Row] = field(default_factory=list)
    usable: bool = True  # false once a problem with the whole table has been reported
    point_is_decimal: bool = False  # whether the file's syntax settles what 1.250 means


@lru_cache(maxsize=4096)
def normalised(header: str) -> str:
    """`Batch Size`, `batch-size` and `BatchSize` are all the same header."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def tidy(cell: object) -> object:
    """A cell without the spaces around it, or None if it is empty."""
    if not isinstance(cell, str):
        return cell
    return (
        unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip().strip("\u200b\ufeff")
        or None
    )


def match_names(
    found: Iterable[str], known: Collection[str], kind: str, place: str, problems: Problems
) -> dict[str, str]:
    """Map column or table names to known ones. A near miss is a problem, any other a warning."""
    by_normal = {normalised(name): name for name in known}
    names = list(found)
    matched: dict[str, str] = {}
    for name in names:
        if (match := by_normal.get(normalised(name))) in matched.values():
            problems.add(place, f'the {kind} "{match}" is there twice. Keep one.')
        elif match:
            matched[name] = match
    absent = [name for name in known if name not in matched.values()]
    extra = []
    for name in (name for name in names if normalised(name) not in by_normal):
        if meant := _misspelling_of(name, absent):
            cure = f'Did you mean "{meant}"? Rename it, or give it a quite different name.'
            problems.add(place, f'unknown {kind} "{name}". {cure}')
        else:
            extra.append(name)
    if extra:
        warn(f"{place}: ignored the unknown {kind}{'s' * (len(extra) > 1)} {listed(extra)}.")
    return matched


def _misspelling_of(name: str, known: list[str]) -> str | None:
    """Catches `due date` and `release (h)` as well as `wieght`."""
    rest = re.sub(r"[(\[].*|[\W_]*(date|time|times)$", "", name, flags=re.IGNORECASE)
    return closest(name, known, cutoff=0.75) or closest(rest, known, cutoff=0.9)


def match_columns(
    found: Iterable[str], columns: Columns, table: Table, problems: Problems
) -> dict[str, str]:
    matched = match_names(found, columns.known, "column", table.place, problems)
    if missing := [name for name in columns.required if name not in matched.values()]:
        problems.add(table.place, f"no column {listed(missing)}. Add it to the header.")
        table.usable = False
    return matched


def known_headers(cells: Sequence[object], columns: Columns) -> int:
    """How many of a row's cells are headers of this table."""
    known = {normalised(name) for name in columns.known}
    return len(known & {normalised(cell) for cell in cells if isinstance(cell, str)})


def table_from_grid(
    place: str, lines: Iterable[Line], columns: Columns, problems: Problems
) -> Table:
    """Read the rows of a sheet or CSV file, below whichever row is its header."""
    tidied = ((number, [tidy(cell) for cell in cells]) for number, cells in lines)
    filled = (line for line in tidied if any(cell is not None for cell in line[1]))
    top = list(islice(filled, HEADER_WITHIN_ROWS))
    table = Table(place)
    if not top:
        warn(f"{place}: is empty, without even a header.")
        return table
    scores = [known_headers(cells, columns) for _, cells in top]
    header_at = scores.index(max(scores))
    header = top[header_at][1]
    named = [(index, str(cell)) for index, cell in enumerate(header) if cell is not None]
    matched = match_columns((name for _, name in named), columns, table, problems)
    wanted = [(index, matched[name]) for index, name in named if name in matched]
    headed = {index for index, _ in named}
    headless = []
    for number, cells in chain(top[header_at + 1 :], filled):
        check_size(place, len(table.rows))
        values = {name: cells[i] for i, name in wanted if i < len(cells) and cells[i] is not None}
        if any(cell is not None for cell in cells[len(header) :]):
            cure = "Name the column, or quote a value that holds the separator."
            problems.add(f"{place}, row {number}", f"more cells than the header has. {cure}")
        elif any(cell is not None and i not in headed for i, cell in enumerate(cells)):
            headless.append(number)
        if values:
            table.rows.append(Row(f"{place}, row {number}", values))
    if headless:
        warn(f"{place}: ignored cells in a column without a header, first in row {headless[0]}.")
    return table


def table_from_records(
    place: str,
    records: Sequence[tuple[str, Mapping[str, object]]],
    columns: Columns,
    problems: Problems,
) -> Table:
    """Read rows that each name their own columns, as in YAML."""
    check_size(place, len(records))
    table = Table(place, point_is_decimal=True)
    spellings = {normalised(key): key for _, record in records for key in record}
    if len(spellings) > limits.TABLE_COLUMNS:
        raise InputError(f"{place}: more than {limits.TABLE_COLUMNS} columns. Remove some.")
    matched = match_columns(spellings.values(), columns, table, problems) if records else {}
    column_of = {normalised(key): column for key, column in matched.items()}
    unknown = {normal for normal in spellings if normal not in column_of}
    for row_place, record in records:
        cells = {}
        for key, cell in record.items():
            column = column_of.get(normalised(key))
            if column and (value := tidy(cell)) is not None:
                cells[column] = value
        # Other rows may spell a column rightly, which hides this row's slip from the header check.
        for key in (key for key in record if normalised(key) in unknown):
            if meant := _misspelling_of(key, [c for c in matched.values() if c not in cells]):
                problems.add(row_place, f'unknown column "{key}". Did you mean "{meant}"?')
        if record:
            table.rows.append(Row(row_place, cells))
    return table


def check_size(place: str, rows: int) -> None:
    if rows > limits.TABLE_ROWS:
        raise InputError(f"{place}: more than the limit of {limits.TABLE_ROWS:,} rows.")
