"""From a plant's checked rows to the arrays of a `Plant`."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, NO_PRODUCT
from batchsched.support.errors import InputError, Problems
from batchsched_planner.files.history.history_rows import read_history
from batchsched_planner.files.history.recipe_risks import add_distributions
from batchsched_planner.files.plants import plant_rules, routes
from batchsched_planner.files.plants.campaigns import Campaigns, campaigns_of, modes_of_orders
from batchsched_planner.files.plants.cleaning_tables import cleaning_tables
from batchsched_planner.files.plants.horizon import Workload, horizon_of, longest_span
from batchsched_planner.files.plants.plant_tables import read_tables
from batchsched_planner.files.plants.time_step import time_step, too_many_steps, warn_of_coarse_step
from batchsched_planner.files.rows.plant_rows import PlantRows, check_rows
from batchsched_planner.files.rows.wash_rows import check_batches_fit
from batchsched_planner.model import limits
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.history import History
from batchsched_planner.model.plant import ForLogs
from batchsched_planner.model.rules import Demand, Rules
from batchsched_planner.model.time_limits import OFF_THE_CALENDAR, is_on_the_calendar
from batchsched_planner.plant import Plant


def read_plant(
    source: Path | Mapping[str, Any], order_book: Path | None = None, past: Path | None = None
) -> Plant:
    """Read a plant, or raise one InputError with every problem in it."""
    problems = Problems()
    tables, for_logs, headers_read = read_tables(source, problems, order_book, past)
    rows = check_rows(tables, problems)
    rows.headers_read = headers_read
    problems.raise_if_any()
    history = read_history(tables["history"], rows, problems)
    add_distributions(rows, history, problems)
    check_batches_fit(rows.units, rows.recipes, rows.settings["time_unit"], problems)
    problems.raise_if_any()
    return plant_from_rows(rows, for_logs, history)


def plant_from_rows(
    rows: PlantRows, for_logs: ForLogs, history: History | None, step: Fraction | None = None
) -> Plant:
    """A `step` must divide the one that would be chosen."""
    return _PlantBuilder(rows, step).plant(for_logs, history)


class _PlantBuilder:
    """Numbers the units, orders and products, and turns every time into time steps."""

    def __init__(self, rows: PlantRows, step: Fraction | None) -> None:
        self.rows = rows
        self.settings = rows.settings
        self.spare_orders = [routes.tasks_of(rows, row) for row in plant_rules.spare_orders(rows)]
        self.booked = routes.tasks_of(rows, rows.orders)
        self.orders = self.booked + [order for spare in self.spare_orders for order in spare]
        routes.check_count(self.orders)
        self.units = {unit["unit"]: index for index, unit in enumerate(rows.units)}
        names = [recipe["product"] for recipe in rows.recipes]
        names += [unit["last_product"] for unit in rows.units if unit["last_product"]]
        self.products = {name: index for index, name in enumerate(dict.fromkeys(names))}
        self.product_of_order = np.array([self.products[order["product"]] for order in self.orders])
        self.modes = modes_of_orders(rows, self.orders)
        self.step = step or self._choose_time_step()
        self.steps = _step_counter(self.step)

    def plant(self, for_logs: ForLogs, history: History | None) -> Plant:
        rows, settings, orders, steps = self.rows, self.settings, self.orders, self.steps
        self._check_longest_time()
        warn_of_coarse_step(rows, self.step)
        calendars = plant_rules.calendars(rows, self.step, steps)
        campaigns = campaigns_of(rows, orders, self.modes, calendars, self.step, steps)
        cleaning, table_of_unit = cleaning_tables(rows, self.products, steps)
        rules = self._rules(calendars, campaigns)
        release = np.array([steps(order["fixed_start"] or order["release"]) for order in orders])
        unit_release = np.array([steps(unit["release"]) for unit in rows.units])
        all_released = int(max(release.max(), unit_release.max(), rules.demand_until))
        work = Workload.of(campaigns, cleaning, self.product_of_order, rules)
        due = [NO_DUE_DATE if order["due"] is None else steps(order["due"]) for order in orders]
        last_product = [self.products.get(unit["last_product"], NO_PRODUCT) for unit in rows.units]
        return Plant(
            units=tuple(self.units),
            orders=tuple(order["order"] for order in orders),
            products=tuple(self.products),
            unit_release=unit_release,
            last_product=np.array(last_product),
            product=self.product_of_order,
            size=np.array([float(order["size"]) for order in orders]),
            due=np.array(due),
            release=release,
            weight=np.array([float(order["weight"]) for order in orders]),
            batches=campaigns.batches,
            batch_size=campaigns.batch_size,
            batch_time=campaigns.batch_time,
            batch_time_min=campaigns.batch_time_min,
            batch_time_max=campaigns.batch_time_max,
            cleaning_tables=cleaning,
            cleaning_table=table_of_unit,
            time_unit=settings["time_unit"],
            time_step=float(self.step),
            horizon=horizon_of(rows, rules, work, all_released, self.step),
            horizon_is_given=settings["horizon"] is not None,
            start=settings["start"],
            makespan_weight=float(settings["makespan_weight"]),
            uncertain_due_dates=settings["due_date_noise"] == "poisson",
            due_date_notice=steps(settings["due_date_notice"]),
            _setup=campaigns.setup if campaigns.setup.any() else np.zeros((1, 1), int),
            rules=rules,
            distributions=campaigns.distributions,
            history=history,
            run_times=campaigns.run_times,
            routes=routes.routes_in_tasks(orders),
            for_logs=for_logs,
            size_unit=rows.size_unit,
            _rows=rows,
        )

    def _choose_time_step(self) -> Fraction:
        run_times = {
            mode.run_time for modes in self.modes for mode in modes if mode.run_time is not None
        }
        span = Fraction(0)
        if not self.settings["time_step"]:
            span = longest_span(self.rows, self.modes, self.products, self.product_of_order)
        return time_step(self.rows, list(run_times), span)

    def _check_longest_time(self) -> None:
        longest = max(self.rows.times, key=abs)
        if abs(self.steps(longest)) > limits.TIME_STEPS:
            subject = f"{self.rows.times[longest]} is"
            raise too_many_steps(self.rows, self.step, subject, limits.TIME_STEPS)
        start = self.settings["start"]
        if start and not is_on_the_calendar(start, 0):
            raise InputError(f"{self.settings['place']}: start {OFF_THE_CALENDAR}")

    def _rules(self, calendars: dict[int, Calendar], campaigns: Campaigns) -> Rules:
        deadlines: dict[int, float] = {}
        fixed_starts: dict[int, float] = {}
        for index, order in enumerate(self.orders):
            if order["deadline"] is not None:
                deadlines[index] = self.steps(order["deadline"])
            if order["fixed_start"] is not None:
                fixed_starts[index] = self.steps(order["fixed_start"])
        return Rules(
            unbroken=campaigns.unbroken if calendars else np.zeros((1, 1), int),
            calendars=calendars,
            deadlines=deadlines,
            fixed_starts=fixed_starts,
            deadline_chance=float(self.settings["deadline_chance"]),
            cleaning_weight=float(self.settings["cleaning_weight"]),
            failures=plant_rules.failures(self.rows, self.step),
            demand=self._demand(),
            waits_for=routes.waits_for(self.orders),
            wait_after=campaigns.wait_after
            if campaigns.wait_after.any()
            else np.zeros((1, 1), int),
            washes=plant_rules.washes(self.rows, self.steps),
            crews=plant_rules.crews(self.rows, self.step),
        )

    def _demand(self) -> tuple[Demand, ...]:
        """The spare orders of each row of demand follow the order book, row after row."""
        demand = []
        first = len(self.booked)
        for row, spare in zip(self.rows.demand, self.spare_orders, strict=True):
            demand.append(
                Demand(
                    orders=range(first, first + len(spare)),
                    every=float(row["every"] / self.step),
                    lead_time=self.steps(row["lead_time"]),
                    until=self.steps(self.settings["demand_until"]),
                    stages=spare[0]["stages_left"] + 1,
                )
            )
            first += len(spare)
        return tuple(demand)


def _step_counter(step: Fraction) -> Callable[[Any], int]:
    """A function from a time to its number of steps. It remembers, since fractions are slow."""

    @cache
    def steps(time: Any) -> int:
        return FORBIDDEN if time == "forbidden" else round(time / step)

    return steps
