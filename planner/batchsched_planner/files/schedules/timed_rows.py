"""Rows of order, unit, start and end, as schedule files and progress files hold them."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.columns import TIMED_ROWS, TableColumn
from batchsched_planner.files.declarations.declared import THE_REST
from batchsched_planner.files.declarations.questions import Questions
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.formats.single_table import read_table
from batchsched_planner.files.layout.contents import Names
from batchsched_planner.files.layout.days_and_times import join_days_and_times
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values import words
from batchsched_planner.files.values.cells import as_text, means_nothing
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import quoted_task, tasks_meant
from batchsched_planner.model.time_limits import too_far_off

ORDER, UNIT, START, END, LINE, STATUS, _NOW, BATCHES_DONE, STAGE, *_ = TIMED_ROWS.columns
NOW = END._replace(name=_NOW.name)
_BY_NAME = {column.name: column for column in TIMED_ROWS.columns}
CLEANED_FOR, CLEANING_LEFT = _BY_NAME["cleaned_for"], _BY_NAME["cleaning_left"]
CLEAN_AT, FORECAST = _BY_NAME["clean_at"], _BY_NAME["forecast_end"]
WASHED, CLEANING = _BY_NAME["washed"], CLEANING_LEFT._replace(name="cleaning")
GONE = -1  # as the order of finished work that has left the order book
PREPARED_FOR = ", prepared for "  # In `as_planned`, it leads to a frozen order's old start.
BEGUN = ("fixed", "running")  # statuses in a schedule's file
_RUNNING = ("running", "in progress", "in process", "started", "ongoing")


class TimedRow(NamedTuple):
    """Times are in steps."""

    place: str
    order: int  # its task
    unit: int
    start: float
    end: float | None
    status: str
    now: float | None
    name: str = ""  # of its order
    batches_done: float | None = None
    product: int | None = None  # as the file has it, if it is known
    misses: str = ""  # the hard times that a best effort has given up
    expected_end: float | None = None  # of running work, as the file gives it
    forecast: float | None = None  # the same, if it comes from the floor
    as_planned: str | None = None  # empty in a file that an earlier release wrote
    chance_late: str = ""
    has_start: bool = True  # A row may be added to one of our files without it.
    prepared_for: float | None = None
    cleaned_for: str | None = None  # None if the file has no such column
    cleaning_left: float = 0
    washed: bool | None = None  # by that cleaning, if the file says
    cleaning: float = math.inf  # that one of our files had planned before it
    clean_at: float | None = None  # when a crew was to have done the cleaning before it

    def quoted(self, plant: ExtendedPlant) -> str:
        """Its order's name in quotes, with the stage if there are several."""
        return f'"{self.name}"' if self.order == GONE else quoted_task(plant, self.order)


def now_of(rows: Sequence[TimedRow]) -> float | None:
    return max((row.now for row in rows if row.now is not None), default=None)


def read_timed_rows(
    path: Path, plant: ExtendedPlant, problems: Problems, is_log: bool = False
) -> list[TimedRow]:
    """Finished orders may be GONE in a log, and in the progress that a schedule records."""
    table = _table_of(path, plant, problems, is_log)
    if is_log and "batches" in table.units and not {"batches_done", "now"} & set(table.units):
        warn(f'{path.name}: "batches" is not read. If they are those made, call it batches_done.')
    reader = _RowReader(table, plant, problems, is_log)
    rows: list[TimedRow] = []
    in_doubt: list[TimedRow] = []
    left_out: list[str] = []
    for row in table.rows:
        order, unit = reader.names(row)
        is_fact = is_log or _is_recorded(row)
        has_departed = reader.has_departed(row, order, is_fact)
        if has_departed and unit is not None and unit not in reader.units:
            left_out += [] if _is_recorded(row) else [str(order)]
        elif timed_row := reader.timed_row(row, has_departed):
            is_usable = not has_departed or (is_fact and timed_row.end is not None)
            (rows if is_usable else in_doubt).append(timed_row)
    for each in in_doubt:
        # What a unit made last decides its next cleaning, so only earlier work can be left out.
        if any(row.unit == each.unit and row.start > each.start for row in rows):
            left_out.append(each.name)
            continue
        cure = "Give it an end" if is_log else "Remove this row and give its unit a last_product"
        problems.add(
            each.place,
            f'order "{each.name}" is marked as closed or finished, and no open order follows it '
            f"here. {cure}, or open the order again.",
        )
    _warn_of_gone(path, plant, left_out)
    return rows


def read_every_row(path: Path, plant: ExtendedPlant) -> tuple[list[TimedRow], frozenset[str]]:
    """Of an earlier schedule, with the names of all its orders. Any of those may be GONE, and any
    of its units left out."""
    problems, rows, names, left_out = Problems(), [], [], []
    table = _table_of(path, plant, problems, is_log=False)
    reader = _RowReader(table, plant, problems, is_log=False)
    for row in table.rows:
        order, unit = reader.names(row)
        names.append(str(order))
        if unit in reader.units:
            is_booked = order in reader.orders and reader.has_a_stage(row)
            rows.append(reader.timed_row(row, has_departed=not is_booked))
            if is_booked:
                continue
        if not (_is_recorded(row) and reader.has_departed(row, order, is_fact=True)):
            left_out.append(str(order))
    problems.raise_if_any()
    _warn_of_gone(path, plant, left_out)
    return [row for row in rows if row], frozenset(names)


def _warn_of_gone(path: Path, plant: ExtendedPlant, orders: Sequence[str]) -> None:
    if orders:
        what = "the order, its stage or its unit" if plant.routes else "the order or its unit"
        warn(f"{path.name}: left out {listed(dict.fromkeys(orders))}, since {what} has gone.")


def _table_of(path: Path, plant: ExtendedPlant, problems: Problems, is_log: bool) -> Table:
    own = dict(plant.for_logs.headers)
    ignores_the_rest = own.pop(THE_REST, None) is not None
    table = read_table(path, TIMED_ROWS, own, problems)
    join_days_and_times(table, TIMED_ROWS)
    # What a planner has added to a schedule of ours cannot change what its own columns say.
    ignores_the_rest |= "chance_late" in table.units and not is_log
    questions = Questions(plant.for_logs.columns_table)
    questions.about_columns(table, TIMED_ROWS, Names(plant.units, plant.products), ignores_the_rest)
    questions.raise_if_any(problems)
    return table


class _RowReader:
    def __init__(
        self, table: Table, plant: ExtendedPlant, problems: Problems, is_log: bool
    ) -> None:
        self.plant, self.problems = plant, problems
        self.is_ours = "chance_late" in table.units or "as_planned" in table.units
        self.rows_may_give_the_sequence = "as_planned" in table.units and not is_log
        self.ends_are_ours = self.is_ours and not is_log
        self.tells_of_cleaning = CLEANED_FOR.name in table.units
        self.cells = Reader(table, problems, Scales(plant.time_unit, plant.start))
        self._quiet = Reader(table, Problems(), self.cells.scales)  # for what may hold notes
        self.orders = _orders_by_name(plant)
        self.units = {name: index for index, name in enumerate(plant.units)}
        self.products = {name: index for index, name in enumerate(plant.products)}

    def names(self, row: Row) -> tuple[str | None, str | None]:
        """Of its order, with any line, and of its unit."""
        order, line = self.cells.value(row, ORDER), self.cells.value(row, LINE)
        if line and self._is_a_line_of(order, line):
            row.cells["order"] = f"{order}/{line}"
        return self.cells.value(row, ORDER), self.cells.value(row, UNIT)

    def _is_a_line_of(self, order: str, line: str) -> bool:
        name = f"{order}/{line}"
        if name in self.orders or name in self.plant.for_logs.closed_orders:
            return True
        if order not in self.orders or line in self.units:
            return False
        # Just one line of the order is open, and this may be another, which has gone.
        open_line = self.plant.orders[self.orders[order]].removeprefix(order).removeprefix("/")
        return bool(open_line) and open_line.lstrip("0") != line.lstrip("0")

    def has_departed(self, row: Row, order: str | None, is_fact: bool) -> bool:
        """Whether its order is not in the book because it is closed, or finished."""
        if order is None or order in self.orders:
            return False
        return order in self.plant.for_logs.closed_orders or (is_fact and _is_finished(row))

    def has_a_stage(self, row: Row) -> bool:
        """Whether a row of a known order and unit is for one of the order's stages."""
        order, unit = self.cells.value(row, ORDER), self.cells.value(row, UNIT)
        return bool(tasks_meant(self.plant, self.orders[order], self._stage(row), self.units[unit]))

    def _stage(self, row: Row) -> str | None:
        return self.cells.value(row, STAGE) if self.plant.routes else None

    def _task(self, row: Row, order: str, unit: str) -> int:
        plant, last, stage = self.plant, self.orders[order], self._stage(row)
        if plant.routes is None:
            return last
        tasks = tasks_meant(plant, last, stage, self.units[unit])
        if not tasks and means_nothing(stage):
            tasks, stage = tasks_meant(plant, last, None, self.units[unit]), None
        if len(tasks) == 1:
            return tasks[0]
        stages = listed(map(plant.stage_name, tasks or plant.route(last)))
        if tasks:
            fault = f'"{unit}" serves several stages of order "{order}": {stages}.'
            cure = 'Say which this is, under "stage".'
        elif stage:
            fault, cure = f'order "{order}" has no stage "{stage}".', f"Give one of {stages}."
        else:
            fault = f'"{unit}" has no recipe for any stage of order "{order}", or is not its unit.'
            cure = "Correct it."
        self.problems.add(row.place, f"{fault} {cure}")
        return last

    def timed_row(self, row: Row, has_departed: bool) -> TimedRow | None:
        """None if it is at fault."""
        plant, cells, problems_before = self.plant, self.cells, len(self.problems.found)
        if has_departed:
            order = cells.value(row, ORDER)
        else:
            order = cells.among(row, ORDER, self.orders, "is not among the orders.")
        unit = cells.among(row, UNIT, self.units, "is not among the units.")
        task = self._task(row, order, unit) if order and unit and not has_departed else GONE
        has_start = "start" in row.cells or not self.may_be_untimed(row)
        start = steps_in(cells, plant, row, START) if has_start else 0.0
        status = _status(row)
        # A forecast that is a day with no time means the end of that day.
        is_forecast = status == "running" and not self.ends_are_ours
        end = steps_in(cells, plant, row, END._replace(kind="until") if is_forecast else END)
        now, washed = steps_in(cells, plant, row, NOW), cells.value(row, WASHED)
        clean_at, forecast = (steps_in(cells, plant, row, each) for each in (CLEAN_AT, FORECAST))
        cleaned_for, cleaning_left = self._cleaning(row)
        done = None if has_departed else self._batches_done(row)
        if start is not None and end is not None and end < start:
            self.problems.add(row.place, "the end lies before the start. Correct one of them.")
        if not (order and unit) or start is None or len(self.problems.found) > problems_before:
            return None
        as_planned, prepared_for = self._as_planned(row)
        expected_end = None
        if status == "running":
            end, expected_end = None, end
            forecast = forecast if self.ends_are_ours or expected_end is None else expected_end
        return TimedRow(
            row.place,
            task,
            self.units[unit],
            start,
            end,
            status,
            now,
            name=order if has_departed else plant.orders[self.orders[order]],
            batches_done=done,
            product=self._product(row, order, task),
            misses=str(row.cells.get("misses", "")),
            expected_end=expected_end,
            forecast=forecast if end is None else None,
            as_planned=as_planned if self.is_ours else None,
            chance_late=str(row.cells.get("chance_late", "")),
            has_start=has_start,
            prepared_for=prepared_for,
            cleaned_for=cleaned_for if self.tells_of_cleaning else None,
            cleaning_left=cleaning_left,
            washed=washed,
            cleaning=self._planned_cleaning(row),
            clean_at=clean_at,
        )

    def _cleaning(self, row: Row) -> tuple[str, float]:
        """The product that the unit has since been cleaned for, and the steps that are left."""
        name, left = (self.cells.value(row, each) for each in (CLEANED_FOR, CLEANING_LEFT))
        if name not in self.products and means_nothing(name):
            name = None
        return name or "", round(float(left or 0) / self.plant.time_step, 6)

    def _planned_cleaning(self, row: Row) -> float:
        """In whole steps, as the plant's cleaning times are. It is infinite if it is not known."""
        length = self._quiet.value(row, CLEANING) if self.ends_are_ours else None
        if length is None:
            return math.inf
        return math.ceil(round(float(length) / self.plant.time_step, 6))

    def _as_planned(self, row: Row) -> tuple[str, float | None]:
        text = str(row.cells.get("as_planned", ""))
        place, found, old_start = text.rpartition(PREPARED_FOR)
        if not found or " at " in old_start:  # The words may be a part of a name.
            return text, None
        return place, steps_in(self.cells, self.plant, Row(row.place, {"start": old_start}), START)

    def may_be_untimed(self, row: Row) -> bool:
        return self.rows_may_give_the_sequence and _status(row) in ("", "planned")

    def _batches_done(self, row: Row) -> float | None:
        if means_nothing(row.cells.get(BATCHES_DONE.name)):
            return None
        done = self.cells.value(row, BATCHES_DONE)
        return None if done is None else float(done)

    def _product(self, row: Row, order: str, task: int) -> int | None:
        """From the row, or else from the order book."""
        names = as_text(row.cells.get("product")), self.plant.for_logs.closed_orders.get(order)
        if task != GONE and not (self.is_ours and names[0]):
            return self.products.get(names[0], int(self.plant.product[task]))
        return next((self.products[name] for name in names if name in self.products), None)


def _status(row: Row) -> str:
    status = str(row.cells.get(STATUS.name, "")).casefold()
    return "running" if status in _RUNNING else status


def _is_recorded(row: Row) -> bool:
    """Whether it is finished work, as a replanned schedule records it."""
    return _status(row) == "fixed" and "now" in row.cells


def _is_finished(row: Row) -> bool:
    status, end = _status(row), row.cells.get("end")
    if end is None or means_nothing(end):
        return status in words.FINISHED
    return status not in ("running", "planned")


def _orders_by_name(plant: ExtendedPlant) -> dict[str, int]:
    """An order with just one line, such as 4711/10, goes by its number 4711 too.

    Each is given by its last task.
    """
    by_name = {plant.orders[last]: last for last in plant.order_book}
    number_of = {name: name.rpartition("/")[0] for name in by_name}
    line_count = Counter(number_of.values())
    by_number = {
        number: by_name[name] for name, number in number_of.items() if line_count[number] == 1
    }
    return by_number | by_name


def steps_in(reader: Reader, plant: ExtendedPlant, row: Row, column: TableColumn) -> float | None:
    moment = reader.value(row, column)
    if moment is None:
        return None
    steps = round(float(moment) / plant.time_step, 6)
    # Dates are written to the second, and a step such as 1/17 hour is not whole seconds.
    seconds = round(plant.time_step * SECONDS_PER[plant.time_unit], 6)
    if plant.start and seconds % 1 and abs(steps - round(steps)) * seconds <= 0.501:
        steps = float(round(steps))
    if fault := too_far_off(plant, steps, is_now=column is NOW):
        reader.problems.add(row.place, f'{column.name} "{row.cells[column.name]}" {fault}')
        return None
    return steps
