"""Tables of raw cells, whatever file they came from."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, islice
from typing import NamedTuple

from batchsched.support import limits
from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched.tool.files import headers, measures
from batchsched.tool.files.columns import Layout
from batchsched.tool.files.headers import OwnNames, normalised

HEADER_WITHIN_ROWS = 50
Line = tuple[int, Sequence[object]]  # a row's number in its file, and its cells
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|gesamt)\b.{0,30}|.{0,30} total", re.I)


class Sheet(NamedTuple):
    """A sheet of a workbook, or a CSV file."""

    place: str
    lines: Iterable[Line]
    hidden: bool = False
    hidden_rows: Collection[int] = ()
    separator: str = ""
    merged: Collection[tuple[int, int, int, int]] = ()  # left, top, right and bottom, from 1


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
    left_over: dict[str, list[object]] = field(default_factory=dict)  # other columns' first cells
    line_is_vague: bool = False  # headed just "line", which may mean a production line
    grid_names: set[str] | None = None  # of a grid: those with both a row and a column


def tidy(cell: object) -> object:
    """A cell without the spaces around it, or None if it is empty."""
    if not isinstance(cell, str):
        return cell
    return (
        unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip().strip("\u200b\ufeff")
        or None
    )


def filled_lines(lines: Iterable[Line]) -> Iterable[Line]:
    tidied = ((number, [tidy(cell) for cell in cells]) for number, cells in lines)
    return (line for line in tidied if any(cell is not None for cell in line[1]))


def _match(
    found: Iterable[str], layout: Layout, own: OwnNames, table: Table, problems: Problems
) -> dict[str, str]:
    names, table.units, left_over = headers.match_columns(found, layout, own, table.place, problems)
    table.left_over = {header: [] for header in left_over}
    table.line_is_vague = "line" in map(normalised, names) and "line" not in own.values()
    missing = [name for name in layout.required if name not in names.values()]
    if layout.name == "recipes" and "rate" not in names.values():
        missing += [name for name in ("batch_size", "batch_time") if name not in names.values()]
    if missing:
        cure = "Add it to the header" + ", or give a rate" * ("batch_time" in missing) + "."
        if left_over and layout.also:
            line = headers.columns_line(layout.name, missing[0], left_over[0])
            cure += (
                f" If it is one of {listed(left_over)}, add a line like {line} to the table "
                "columns."
            )
        problems.add(table.place, f"no column {listed(missing)}. {cure}")
        table.usable = False
    elif left_over:
        plural = "s" * (len(left_over) > 1)
        warn(f"{table.place}: ignored the unknown column{plural} {listed(left_over, 200)}.")
    return names


def table_from_sheet(sheet: Sheet, layout: Layout, own: OwnNames, problems: Problems) -> Table:
    """Read the rows below whichever row is the header."""
    place, filled = sheet.place, iter(filled_lines(sheet.lines))
    top = list(islice(filled, HEADER_WITHIN_ROWS))
    table = Table(place, point_is_decimal=sheet.separator == ",")
    table.comma_groups = sheet.separator in (",", "")
    if not top:
        warn(f"{place}: is empty, without even a header.")
        return table
    scores = [headers.known_headers(cells, layout, own) for _, cells in top]
    header_at = scores.index(max(scores))
    header = top[header_at][1]
    named = [(index, str(cell)) for index, cell in enumerate(header) if cell is not None]
    matched = _match((name for _, name in named), layout, own, table, problems)
    wanted = [(index, matched[name]) for index, name in named if name in matched]
    others = [(index, table.left_over[name]) for index, name in named if name in table.left_over]
    headed = {index for index, _ in named}
    headless, hidden, totals = [], [], []

    def by_column(cells: Sequence[object]) -> dict[str, object]:
        return {name: cells[i] for i, name in wanted if i < len(cells) and cells[i] is not None}

    titles = top[:header_at]
    for (number, _), score, (_, below) in zip(titles, scores, titles[1:], strict=False):
        if score > 1.7 and any(re.fullmatch(r"[\d.,]+", str(cell)) for cell in below):
            fault = f"a second header, after that in row {number}. Join the two tables."
            problems.add(f"{place}, row {top[header_at][0]}", fault)
            break
    if titles and sum(cell is not None for cell in titles[-1][1]) <= len(wanted):
        _took_units(Row(place, by_column(titles[-1][1])), layout, table, Problems())
    for number, cells in chain(top[header_at + 1 :], filled):
        check_size(place, len(table.rows))
        if len(named) > 1 and cells[: len(header)] == header:  # as a report heads each page
            continue
        values = by_column(cells)
        row = Row(f"{place}, row {number}", values)
        if any(cell is not None for cell in cells[len(header) :]):
            cure = "Name the column, or quote a value that holds the separator."
            problems.add(row.place, f"more cells than the header has. {cure}")
        elif any(cell is not None and i not in headed for i, cell in enumerate(cells)):
            headless.append(number)
        if not values or not table.rows and _took_units(row, layout, table, problems):
            continue
        if layout.name == "orders" and _is_total(row, cells, table.rows):
            totals.append(number)
            continue
        table.rows.append(row)
        hidden += [number] * (number in sheet.hidden_rows)
        for index, seen in others if len(table.rows) <= 200 else ():
            seen += [cell for cell in cells[index : index + 1] if cell is not None]
    lengths = [c.name for c in layout.columns if c.kind in measures.LENGTH_KINDS]
    notes = [cell for _, cells in titles for cell in cells]
    take_time_unit(table, notes, [name for name in lengths if name in table.units], problems)
    if headless:
        warn(f"{place}: ignored cells in a column without a header, first in row {headless[0]}.")
    if totals:
        warn(f"{place}: left out {_rows(totals)}, as a total.")
    warn_of_hidden(sheet, hidden)
    return table


def take_time_unit(
    table: Table, notes: Iterable[object], columns: Sequence[str], problems: Problems
) -> None:
    """A unit in a title or a note holds for the columns whose headers name none."""
    named = sorted(measures.time_units_in(notes))
    for column in (column for column in columns if named and not table.units.get(column)):
        table.units[column] = named[0]
        if len(named) > 1:
            fault = f"its notes speak of {listed(named)}. Give {column} its unit in the header."
            problems.add(table.place, fault)


def warn_of_hidden(sheet: Sheet, rows: list[int]) -> None:
    if sheet.hidden:
        warn(f"{sheet.place}: is hidden, and was read all the same.")
    if rows:
        warn(f"{sheet.place}: read the hidden {_rows(rows)} too. Delete what is not to count.")


def _rows(numbers: list[int]) -> str:
    return "row" + "s" * (len(numbers) > 1) + " " + listed(map(str, numbers)).replace('"', "")


def _took_units(row: Row, layout: Layout, table: Table, problems: Problems) -> bool:
    """A row such as `, , kg, h` under the header."""
    kinds = {column.name: column.kind for column in layout.columns}
    words = {name: str(cell).strip("()[] ").removeprefix("in ") for name, cell in row.cells.items()}
    units = {name: word for name, word in words.items() if measures.suits(word, kinds[name])}
    if not units or any(
        re.search(r"\d", word) for name, word in words.items() if name not in units
    ):
        return False
    for name, word in words.items():
        if name in units and table.units.get(name) in ("", word):
            table.units[name] = word
        elif kinds[name] != "name" and not re.fullmatch(r"[-–]*|date.*|[dmy./ :h-]+", word, re.I):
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
    # With its label, it may be a subtotal of the last few rows.
    sums = accumulate(sizes) if labels else [sum(sizes)] * (len(sizes) > 1)
    return any(math.isclose(each, total) for each in sums)


def table_from_records(
    place: str,
    records: Sequence[tuple[str, Mapping[str, object]]],
    layout: Layout,
    own: OwnNames,
    problems: Problems,
) -> Table:
    """Read rows that each name their own columns, as in YAML."""
    check_size(place, len(records))
    table = Table(place, point_is_decimal=True, comma_groups=True)
    keys = dict.fromkeys(key for _, record in records for key in record)
    spellings = {normalised(key): key for key in keys}
    if len(spellings) > limits.TABLE_COLUMNS:
        raise InputError(f"{place}: more than {limits.TABLE_COLUMNS} columns. Remove some.")
    matched = _match(spellings.values(), layout, own, table, problems) if records else {}
    column_of = {key: matched.get(spellings[normalised(key)]) for key in keys}
    for row_place, record in records:
        cells, others = {}, []
        for key, cell in record.items():
            if (value := tidy(cell)) is None:
                continue
            if column := column_of[key]:
                cells[column] = value
            elif (header := spellings[normalised(key)]) in table.left_over:
                table.left_over[header].append(value)
                others.append(key)
        # Other rows may spell a column rightly, which hides this row's slip from the header check.
        for key in others:
            absent = [name for name in matched.values() if name not in cells]
            usual = [
                c.name for c in layout.columns if normalised(key) in map(normalised, c.other_names)
            ]
            if meant := headers.misspelling_of(key, absent) or "".join(set(usual) & set(absent)):
                problems.add(row_place, f'unknown column "{key}". Did you mean "{meant}"?')
        if record:
            table.rows.append(Row(row_place, cells))
    return table


def check_size(place: str, rows: int) -> None:
    if rows > limits.TABLE_ROWS:
        raise InputError(f"{place}: more than the limit of {limits.TABLE_ROWS:,} rows.")
