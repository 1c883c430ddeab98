"""Rows of order, unit, start and end, as schedule files and progress files hold them."""

from pathlib import Path
from typing import NamedTuple

from batchsched.files import tables
from batchsched.files.reader import Reader
from batchsched.files.tables import Columns, Row, Table
from batchsched.files.text import read_csv
from batchsched.plant import Plant
from batchsched.support.errors import InputError, Problems

COLUMNS = Columns(
    ("order", "unit", "start"), ("end", "status", "now"), ("product", "due", "chance_late")
)


class TimedRow(NamedTuple):
    """Times are in steps."""

    place: str
    order: int
    unit: int
    start: float
    end: float | None
    status: str
    now: float | None


def read_timed_rows(path: Path, plant: Plant, problems: Problems) -> list[TimedRow]:
    table = _read_table(path, problems)
    read = Reader(table, problems, time_unit=plant.time_unit, start=plant.start)
    orders = {name: index for index, name in enumerate(plant.orders)}
    units = {name: index for index, name in enumerate(plant.units)}
    rows = []
    for row in table.rows:
        before = len(problems.found)
        order = read.known_name(row, "order", orders, "is not among the orders.", required=True)
        unit = read.known_name(row, "unit", units, "is not among the units.", required=True)
        start = steps_in(read, plant, row, "start", required=True)
        end, now = steps_in(read, plant, row, "end"), steps_in(read, plant, row, "now")
        if start is not None and end is not None and end < start:
            problems.add(row.place, "the end lies before the start. Correct one of them.")
        if order and unit and start is not None and len(problems.found) == before:
            status = str(row.cells.get("status", "")).casefold()
            end = None if status == "running" else end  # that end is only a forecast
            rows.append(TimedRow(row.place, orders[order], units[unit], start, end, status, now))
    return rows


def steps_in(
    read: Reader, plant: Plant, row: Row, column: str, required: bool = False
) -> float | None:
    moment = read.moment(row, column, required)
    return None if moment is None else round(float(moment) / plant.time_step, 8)


def _read_table(path: Path, problems: Problems) -> Table:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from batchsched.files.workbook import read_sheets  # openpyxl is slow to import

        sheets = {title: list(lines) for title, lines in read_sheets(path).items()}

        def likeness(title: str) -> int:
            top = sheets[title][: tables.HEADER_WITHIN_ROWS]
            return max((tables.known_headers(cells, COLUMNS) for _, cells in top), default=0)

        title = max(sheets, key=likeness)
        place = f'{path.name}, sheet "{title}"'
        return tables.table_from_grid(place, sheets[title], COLUMNS, problems)
    if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
        raise InputError(f"{path}: must be a .csv or .xlsx file.")
    lines, separator = read_csv(path, COLUMNS)
    table = tables.table_from_grid(path.name, lines, COLUMNS, problems)
    table.point_is_decimal = separator == ","
    return table
