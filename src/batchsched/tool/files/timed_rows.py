"""Rows of order, unit, start and end, as schedule files and progress files hold them."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from batchsched.support.errors import Problems, listed, warn
from batchsched.tool.files.columns import TIMED_ROWS, Column
from batchsched.tool.files.reader import Reader, Scales
from batchsched.tool.files.single_table import read_table
from batchsched.tool.files.tables import Row
from batchsched.tool.model.plant import ExtendedPlant

ORDER, UNIT, START, END, LINE, *_ = TIMED_ROWS.columns
NOW = END._replace(name="now")


class TimedRow(NamedTuple):
    """Times are in steps."""

    place: str
    order: int
    unit: int
    start: float
    end: float | None
    status: str
    now: float | None


def read_timed_rows(
    path: Path, plant: ExtendedPlant, problems: Problems, may_be_older: bool = False
) -> list[TimedRow]:
    """`may_be_older` than the plant: orders and units that have gone since are then left out."""
    table = read_table(path, TIMED_ROWS, {}, problems)
    read = Reader(table, problems, Scales(plant.time_unit, plant.start))
    orders = {name: index for index, name in enumerate(plant.orders[: plant.booked])}
    numbers = Counter(name.rpartition("/")[0] for name in orders)
    # An order with one line goes by its number too.
    only_lines = {
        n.rpartition("/")[0]: i for n, i in orders.items() if numbers[n.rpartition("/")[0]] == 1
    }
    orders, units = only_lines | orders, {name: index for index, name in enumerate(plant.units)}
    rows, gone = [], []
    for row in table.rows:
        before = len(problems.found)
        if (line := read.value(row, LINE)) and f"{read.value(row, ORDER)}/{line}" in orders:
            row.cells["order"] = f"{read.value(row, ORDER)}/{line}"
        names = read.value(row, ORDER), read.value(row, UNIT)
        if may_be_older and None not in names and (names[0] not in orders or names[1] not in units):
            gone.append(names[0])
            continue
        order = read.among(row, ORDER, orders, "is not among the orders.")
        unit = read.among(row, UNIT, units, "is not among the units.")
        start, end, now = (steps_in(read, plant, row, column) for column in (START, END, NOW))
        if start is not None and end is not None and end < start:
            problems.add(row.place, "the end lies before the start. Correct one of them.")
        if order and unit and start is not None and len(problems.found) == before:
            status = str(row.cells.get("status", "")).casefold()
            end = None if status == "running" else end  # that end is only a forecast
            rows.append(TimedRow(row.place, orders[order], units[unit], start, end, status, now))
    if gone:
        warn(f"{path.name}: left out {listed(gone)}, since the order or its unit has gone.")
    return rows


def steps_in(read: Reader, plant: ExtendedPlant, row: Row, column: Column) -> float | None:
    moment = read.value(row, column)
    return None if moment is None else round(float(moment) / plant.time_step, 6)
