"""Tables of raw cells, whatever file they came from."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import accumulate, chain, islice
from typing import NamedTuple

from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched_planner.files.columns import Layout
from batchsched_planner.files.layout import headers
from batchsched_planner.files.layout.headers import IGNORE, OwnNames, normalised
from batchsched_planner.files.values import measures
from batchsched_planner.model import limits
from batchsched_planner.model.row_names import numbered_rows

HEADER_WITHIN_ROWS = 50
DAY_ZERO = datetime(1899, 12, 30)  # from which a spreadsheet counts days, unless it says otherwise
UNNAMED = "unnamed column {}"
Line = tuple[int, Sequence[object]]  # a row's number in its file, and its cells
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|gesamt)\b.{0,30}|.{0,30} total", re.I)


class MergedCells(NamedTuple):
    """The first and last column and row of a block of cells, counted from 1."""

    left: int
    top: int
    right: int
    bottom: int


class Sheet(NamedTuple):
    """A sheet of a workbook, or a CSV file."""

    place: str
    lines: Iterable[Line]
    hidden: bool = False
    hidden_rows: Collection[int] = ()
    separator: str = ""
    merged: Collection[MergedCells] = ()
    day_zero: datetime = DAY_ZERO


class Row(NamedTuple):
    place: str
    cells: dict[str, object]  # without the empty ones


@dataclass
class Table:
    place: str
    rows: list[Row] = field(default_factory=list)
    usable: bool = True  # false once a problem with the whole table has been reported
    point_is_decimal: bool = False  # whether the file's syntax settles what 1.250 means
    comma_groups: bool = False  # whether 1,250 is likely to be above a thousand
    units: dict[str, str] = field(default_factory=dict)  # by column, as the header gives them
    missing: list[str] = field(default_factory=list)  # columns that it needs and lacks
    headers: dict[str, str] = field(default_factory=dict)  # the user's, and our column or IGNORE
    rivals: dict[str, list[str]] = field(default_factory=dict)  # as in `Matched`
    # The other columns by header, each with a cell or None for every row.
    left_over: dict[str, list[object]] = field(default_factory=dict)
    left_out: list[Row] = field(default_factory=list)  # rows that are marked as not counting
    titles: list[object] = field(default_factory=list)  # the cells above the header
    day_zero: datetime = DAY_ZERO
    line_is_vague: bool = False  # headed just "line", which may mean a production line
    grid_names: set[str] | None = None  # of a grid: those with both a row and a column


def tidy(cell: object) -> object:
    """A cell without the spaces around it, or None if it is empty."""
    if not isinstance(cell, str):
        return cell
    if cell.isascii():  # Most are, and a log has millions of cells.
        return cell.strip() or None
    text = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    return text.strip().strip("\u200b\ufeff") or None


def filled_lines(lines: Iterable[Line]) -> Iterator[Line]:
    for number, cells in lines:
        tidied = [tidy(cell) for cell in cells]
        # A table that was copied from a chat or a README may still have its code fence.
        if tidied.count(None) < len(tidied) and not str(tidied[0]).startswith("```"):
            yield number, tidied


def match_headers(
    found: Iterable[str], layout: Layout, own: OwnNames, table: Table, problems: Problems
) -> dict[str, str]:
    """Our column for each header that has one. What else the headers say is noted in `table`."""
    matched = headers.match_columns(found, layout, own, table.place, problems)
    table.headers, table.units, table.rivals, left_over = matched
    table.left_over = {header: [] for header in left_over}
    names = {header: ours for header, ours in table.headers.items() if ours != IGNORE}
    table.line_is_vague = "line" in map(normalised, names) and "line" not in own.values()
    if table.line_is_vague and "unit" in layout.required and "unit" not in table.units:
        names = {header: "unit" if ours == "line" else ours for header, ours in names.items()}
        table.headers |= names
    missing = [name for name in layout.required if name not in names.values()]
    if layout.name == "recipes" and {"rate", "time_per_piece"}.isdisjoint(names.values()):
        missing += [name for name in ("batch_size", "batch_time") if name not in names.values()]
    table.missing, table.usable = missing, not missing
    return names


class _Header:
    """The header row of a sheet, and the position of each column that it names."""

    def __init__(
        self,
        cells: Sequence[object],
        layout: Layout,
        own: OwnNames,
        table: Table,
        problems: Problems,
    ) -> None:
        self.cells = cells
        self.texts = {index: str(cell) for index, cell in enumerate(cells) if cell is not None}
        matched = match_headers(self.texts.values(), layout, own, table, problems)
        self.ours = {index: matched[text] for index, text in self.texts.items() if text in matched}
        self.left_over = {
            text: index for index, text in self.texts.items() if text in table.left_over
        }

    def by_column(self, cells: Sequence[object]) -> dict[str, object]:
        return {
            column: cells[index]
            for index, column in self.ours.items()
            if index < len(cells) and cells[index] is not None
        }

    def is_repeated_in(self, cells: Sequence[object]) -> bool:
        """A printed report repeats its header on each page."""
        return len(self.texts) > 1 and cells[: len(self.cells)] == self.cells

    def unnamed(self, cells: Sequence[object]) -> dict[str, int]:
        """The positions of the cells that have no header, by a name for their column."""
        if len(cells) <= len(self.cells) == len(self.texts):
            return {}
        filled = (index for index, cell in enumerate(cells) if cell is not None)
        return {UNNAMED.format(index + 1): index for index in filled if index not in self.texts}


class _RowNumbers(NamedTuple):
    """The rows of a sheet that the user is warned of."""

    totals: list[int]
    hidden: list[int]


def table_from_sheet(sheet: Sheet, layout: Layout, own: OwnNames, problems: Problems) -> Table:
    """Read the rows below whichever row is the header."""
    place = sheet.place
    unread = filled_lines(sheet.lines)
    top = list(islice(unread, HEADER_WITHIN_ROWS))
    table = Table(place, point_is_decimal=sheet.separator == ",")
    table.comma_groups = sheet.separator in (",", "")
    table.day_zero = sheet.day_zero
    if not top:
        warn(f"{place}: is empty, without even a header.")
        return table

    scores = [headers.known_headers(cells, layout, own) for _, cells in top]
    header_at = scores.index(max(scores))
    header_number, header_cells = top[header_at]
    header = _Header(header_cells, layout, own, table, problems)
    titles = top[:header_at]
    if (earlier := _earlier_header(titles, scores)) is not None:
        fault = f"a second header, after that in row {earlier}. Join the two tables."
        problems.add(f"{place}, row {header_number}", fault)
    if titles:
        # Units may stand just above the header. That row may be any title, so it has no faults.
        _, above = titles[-1]
        if sum(cell is not None for cell in above) <= len(header.ours):
            _take_row_of_units(Row(place, header.by_column(above)), layout, table, Problems())

    body = sheet._replace(lines=chain(top[header_at + 1 :], unread))
    noted = _add_rows(body, header, layout, table, problems)
    lengths = [
        column.name
        for column in layout.columns
        if column.kind in measures.LENGTH_KINDS and column.name in table.units
    ]
    table.titles = [cell for _, cells in titles for cell in cells if cell is not None]
    take_time_unit(table, table.titles, lengths, problems)
    if "rate" in table.units:
        _take_unit(table, measures.rate_units_in(table.titles), ["rate"], problems)
    _drop_unnamed_columns(table, own)
    if noted.totals:
        warn(f"{place}: left out {numbered_rows(noted.totals)}, as a total.")
    warn_of_hidden(sheet, noted.hidden)
    return table


def _drop_unnamed_columns(table: Table, own: OwnNames) -> None:
    """Those that are declared to be ignored, and the numbers of the rows, as pandas saves them."""
    for header, ours in own.items():
        if ours == IGNORE:
            table.left_over.pop(header, None)
    if all(str(cell).isdigit() for cell in table.left_over.get(UNNAMED.format(1), "-")):
        del table.left_over[UNNAMED.format(1)]


def _earlier_header(titles: Sequence[Line], scores: Sequence[float]) -> int | None:
    """The number of a row above the header that has two headers or more, and numbers below."""
    for (number, _), score, (_, below) in zip(titles, scores, titles[1:], strict=False):
        if score > 1.7 and any(re.fullmatch(r"[\d.,]+", str(cell)) for cell in below):
            return number
    return None


def _add_rows(
    body: Sheet, header: _Header, layout: Layout, table: Table, problems: Problems
) -> _RowNumbers:
    """Add the lines below the header to `table`, but for repeated headers, units and totals."""
    noted = _RowNumbers([], [])
    for number, cells in body.lines:
        check_size(body.place, len(table.rows))
        if header.is_repeated_in(cells):
            continue
        row = Row(f"{body.place}, row {number}", header.by_column(cells))
        beyond = cells[len(header.cells) :]
        if beyond and any(cell is not None for cell in beyond):
            cure = "Name the column, or quote a value that holds the separator."
            problems.add(row.place, f"more cells than the header has. {cure}")
        else:
            for text, index in header.unnamed(cells).items():
                if text not in header.left_over:
                    header.left_over[text] = index
                    table.left_over[text] = [None] * len(table.rows)
        if header.ours and not row.cells:  # With no header known, the question shows its cells.
            continue
        if not table.rows and _take_row_of_units(row, layout, table, problems):
            continue
        if layout.name == "orders" and _is_total(row, cells, table.rows):
            noted.totals.append(number)
            continue
        table.rows.append(row)
        if number in body.hidden_rows:
            noted.hidden.append(number)
        for text, index in header.left_over.items():
            table.left_over[text].append(cells[index] if index < len(cells) else None)
    return noted


def take_time_unit(
    table: Table, notes: Iterable[object], columns: Sequence[str], problems: Problems
) -> None:
    _take_unit(table, measures.time_units_in(notes), columns, problems)


def _take_unit(table: Table, units: set[str], columns: Sequence[str], problems: Problems) -> None:
    """A unit in a title or a note holds for the columns whose headers name none."""
    named = sorted(units)
    if not named:
        return
    for column in columns:
        if table.units.get(column):
            continue
        table.units[column] = named[0]
        if len(named) > 1:
            fault = f"its notes speak of {listed(named)}. Give {column} its unit in the header."
            problems.add(table.place, fault)


def warn_of_hidden(sheet: Sheet, rows: list[int]) -> None:
    if sheet.hidden:
        warn(f"{sheet.place}: is hidden, and was read all the same.")
    if rows:
        hidden = numbered_rows(rows)
        warn(f"{sheet.place}: read the hidden {hidden} too. Delete what is not to count.")


def _take_row_of_units(row: Row, layout: Layout, table: Table, problems: Problems) -> bool:
    """If the row is one such as `, , kg, h`, note its units in `table` and return True."""
    kinds = {column.name: column.kind for column in layout.columns}
    words = {name: str(cell).strip("()[] ").removeprefix("in ") for name, cell in row.cells.items()}
    units = {name: word for name, word in words.items() if measures.suits(word, kinds[name])}
    other_words = (word for name, word in words.items() if name not in units)
    only_dashes = all(re.fullmatch(r"[-–—]+", word) for word in words.values())
    if not (units or only_dashes) or any(re.search(r"\d", word) for word in other_words):
        return False
    for name, word in words.items():
        if name in units and table.units.get(name) in ("", word):
            table.units[name] = word
        elif kinds[name] != "name" and not re.fullmatch(r"[-–—]*|date.*|[dmy./ :h-]+", word, re.I):
            problems.add(row.place, f'{name} cannot be in "{word}". Correct or remove that unit.')
    return True


def _is_total(row: Row, cells: Sequence[object], above: list[Row]) -> bool:
    """A row that says so and is no order, or one that holds nothing but the sum of the sizes."""
    labels = [cell for cell in cells if isinstance(cell, str) and _TOTAL.fullmatch(cell)]
    names = [row.cells[name] for name in ("order", "product") if name in row.cells]
    if labels and all(name in labels for name in names) and len(set(names)) < 2:
        return True
    if names and row.cells.get("order") not in labels:
        return False
    texts = (str(each.cells.get("size")) for each in [row, *reversed(above)])
    try:
        total, *sizes = (float(re.sub(r"[,'’ ](?=\d{3}\b)", "", text)) for text in texts)
    except ValueError:
        return False
    if labels:  # With its label, it may be a subtotal of the last few rows.
        return any(math.isclose(subtotal, total) for subtotal in accumulate(sizes))
    return len(sizes) > 1 and math.isclose(sum(sizes), total)


def check_size(place: str, rows: int) -> None:
    if rows > limits.TABLE_ROWS:
        raise InputError(f"{place}: more than the limit of {limits.TABLE_ROWS:,} rows.")
