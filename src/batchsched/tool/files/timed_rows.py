"""Rows of order, unit, start and end, as schedule files and progress files hold them."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from batchsched.support.errors import Problems, listed, warn
from batchsched.tool.files.columns import TIMED_ROWS, Column
from batchsched.tool.files.left_overs.columns import settle_columns
from batchsched.tool.files.left_overs.contents import Names
from batchsched.tool.files.quantities import Scales
from batchsched.tool.files.reader import Reader
from batchsched.tool.files.single_table import read_table
from batchsched.tool.files.tables import Row
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.time_limits import too_far_off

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
    """If the file `may_be_older` than the plant, orders and units that have gone are left out."""
    table = read_table(path, TIMED_ROWS, plant.for_logs.headers, problems)
    settle_columns(table, TIMED_ROWS, Names(plant.units, plant.products, plant.orders), problems)
    reader = Reader(table, problems, Scales(plant.time_unit, plant.start))
    orders = _orders_by_name(plant)
    units = {name: index for index, name in enumerate(plant.units)}
    rows = []
    gone = []
    closed = []
    for row in table.rows:
        problems_before = len(problems.found)
        if line := reader.value(row, LINE):
            name_with_line = f"{reader.value(row, ORDER)}/{line}"
            if name_with_line in orders:
                row.cells["order"] = name_with_line
        order, unit = reader.value(row, ORDER), reader.value(row, UNIT)
        has_gone = None not in (order, unit) and (order not in orders or unit not in units)
        if may_be_older and has_gone:
            gone.append(order)
            continue
        if order not in orders and order in plant.for_logs.closed_orders:
            closed.append((row.place, order, units.get(unit), steps_in(reader, plant, row, START)))
            continue
        order = reader.among(row, ORDER, orders, "is not among the orders.")
        unit = reader.among(row, UNIT, units, "is not among the units.")
        start, end, now = (steps_in(reader, plant, row, column) for column in (START, END, NOW))
        if start is not None and end is not None and end < start:
            problems.add(row.place, "the end lies before the start. Correct one of them.")
        if order and unit and start is not None and len(problems.found) == problems_before:
            status = str(row.cells.get("status", "")).casefold()
            if status in ("in progress", "in process", "started", "ongoing"):
                status = "running"
            if status == "running":
                end = None  # That end is only a forecast.
            rows.append(TimedRow(row.place, orders[order], units[unit], start, end, status, now))
    for place, order, unit, start in closed:
        # What a unit made last decides its next cleaning, so only earlier work can be left out.
        if start is not None and any(row.unit == unit and row.start > start for row in rows):
            gone.append(order)
        else:
            problems.add(
                place,
                f'order "{order}" is marked as closed in the order book, and no open order follows '
                "it here. Clear that mark, or remove this row and give its unit a last_product.",
            )
    if gone:
        warn(f"{path.name}: left out {listed(gone)}, since the order or its unit has gone.")
    return rows


def _orders_by_name(plant: ExtendedPlant) -> dict[str, int]:
    """An order with just one line, such as 4711/10, goes by its number 4711 too."""
    by_name = {name: index for index, name in enumerate(plant.orders[: plant.booked])}
    number_of = {name: name.rpartition("/")[0] for name in by_name}
    line_count = Counter(number_of.values())
    by_number = {
        number: by_name[name] for name, number in number_of.items() if line_count[number] == 1
    }
    return by_number | by_name


def steps_in(reader: Reader, plant: ExtendedPlant, row: Row, column: Column) -> float | None:
    moment = reader.value(row, column)
    if moment is None:
        return None
    steps = round(float(moment) / plant.time_step, 6)
    if fault := too_far_off(plant, steps, is_now=column is NOW):
        reader.problems.add(row.place, f'{column.name} "{row.cells[column.name]}" {fault}')
        return None
    return steps
