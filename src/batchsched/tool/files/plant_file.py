"""From a plant's checked rows to the arrays of a `Plant`."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, NO_PRODUCT, SECONDS_PER
from batchsched.support import limits
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched.tool.files import floor_rows
from batchsched.tool.files.cleaning_tables import cleaning_tables
from batchsched.tool.files.history_rows import read_history
from batchsched.tool.files.left_overs.contents import as_text
from batchsched.tool.files.plant_rows import PlantRows, Values, check_rows
from batchsched.tool.files.plant_tables import read_tables
from batchsched.tool.files.recipe_risks import (
    NEVER_SEEN,
    RARE,
    add_distributions,
    in_steps,
    most_attempts,
)
from batchsched.tool.files.time_step import time_step, too_many_steps
from batchsched.tool.model.calendar import Calendar
from batchsched.tool.model.distributions import Distribution, Distributions
from batchsched.tool.model.history import History
from batchsched.tool.model.plant import ForLogs
from batchsched.tool.model.rules import Demand, Rules
from batchsched.tool.model.time_limits import (
    OFF_THE_CALENDAR,
    YEAR,
    is_on_the_calendar,
    longest_horizon,
)
from batchsched.tool.plant import Plant


class _Mode(NamedTuple):
    """One way to make an order: by this recipe, on the recipe's unit."""

    recipe: Values
    batches: int  # An order that is made at a rate counts as one batch.
    run_time: Fraction | None  # in the time unit, if it is made at a rate


class _Campaign(NamedTuple):
    """One order on one unit, in time steps. With no batches, the unit cannot make the order."""

    batches: int = 0
    batch_size: float = 0
    batch_time: int = 0
    batch_time_min: int = 0
    batch_time_max: int = 0
    setup: int = 0
    unbroken: int = 0  # what must fit before the next break for a batch to begin
    distribution: int = 0  # counted from 1, or 0 for the paper's kind
    long_time: int = 0  # of all its batches, which it seldom takes
    longest_batch: int = 0  # with every attempt at it; 0 for the paper's kind


class _Campaigns(NamedTuple):
    """Each field of `_Campaign` as an array, by order and unit."""

    batches: IntArray
    batch_size: FloatArray
    batch_time: IntArray
    batch_time_min: IntArray
    batch_time_max: IntArray
    setup: IntArray
    unbroken: IntArray
    distribution: IntArray
    long_time: IntArray
    longest_batch: IntArray


def read_plant(
    source: Path | Mapping[str, Any], order_book: Path | None = None, log: Path | None = None
) -> Plant:
    """Read a plant, or raise one InputError with every problem in it."""
    problems = Problems()
    tables, log_headers = read_tables(source, problems, order_book, log)
    rows = check_rows(tables, problems)
    problems.raise_if_any()
    history = read_history(tables["history"], rows, problems)
    add_distributions(rows, history, problems)
    problems.raise_if_any()
    closed_orders = frozenset(as_text(row.cells.get("order")) for row in tables["orders"].left_out)
    return _PlantBuilder(rows).plant(ForLogs(log_headers, closed_orders), history)


class _PlantBuilder:
    """Numbers the units, orders and products, and turns every time into time steps."""

    def __init__(self, rows: PlantRows) -> None:
        self.rows = rows
        self.settings = rows.settings
        self.spare_orders = floor_rows.spare_orders(rows)
        self.orders = rows.orders + [order for spare in self.spare_orders for order in spare]
        self.units = {unit["unit"]: index for index, unit in enumerate(rows.units)}
        names = [recipe["product"] for recipe in rows.recipes]
        names += [unit["last_product"] for unit in rows.units if unit["last_product"]]
        self.products = {name: index for index, name in enumerate(dict.fromkeys(names))}
        self.product_of_order = np.array([self.products[order["product"]] for order in self.orders])
        self.modes = _modes_of_orders(rows, self.orders)
        self.step = self._choose_time_step()
        self.steps = _step_counter(self.step)
        self.distributions: dict[Distribution, tuple[int, Distribution]] = {}  # number, in steps
        self.step_seconds = float(self.step * SECONDS_PER[self.settings["time_unit"]])

    def plant(self, for_logs: ForLogs, history: History | None) -> Plant:
        rows, settings, orders, steps = self.rows, self.settings, self.orders, self.steps
        self._check_longest_time()
        calendars = floor_rows.calendars(rows, self.step, steps)
        campaigns = self._campaigns(calendars)
        cleaning, table_of_unit = cleaning_tables(rows, self.products, steps)
        rules = self._rules(calendars, campaigns.unbroken)
        release = np.array([steps(order["fixed_start"] or order["release"]) for order in orders])
        unit_release = np.array([steps(unit["release"]) for unit in rows.units])
        all_released = int(max(release.max(), unit_release.max(), rules.demand_until))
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
            horizon=self._horizon(rules, campaigns, cleaning, all_released),
            horizon_is_given=settings["horizon"] is not None,
            start=settings["start"],
            makespan_weight=float(settings["makespan_weight"]),
            uncertain_due_dates=settings["due_date_noise"] == "poisson",
            due_date_notice=steps(settings["due_date_notice"]),
            _setup=campaigns.setup if campaigns.setup.any() else np.zeros((1, 1), int),
            rules=rules,
            distributions=self._distributions(campaigns),
            history=history,
            for_logs=for_logs,
        )

    def _choose_time_step(self) -> Fraction:
        run_times = {
            mode.run_time for modes in self.modes for mode in modes if mode.run_time is not None
        }
        span = Fraction(0) if self.settings["time_step"] else self._longest_span()
        return time_step(self.rows, list(run_times), span)

    def _longest_span(self) -> Fraction:
        """The time to make all orders one after another, on their slowest units."""
        rows, settings = self.rows, self.settings
        spread = settings["batch_time_spread"]

        def longest_time(mode: _Mode) -> float:
            recipe = mode.recipe
            if mode.run_time is not None:
                return float(recipe["setup_time"] + mode.run_time + spread)
            longest_batch = recipe["batch_time_max"] or recipe["batch_time"] + spread
            if own := recipe["distribution"]:
                longest_batch = max(longest_batch, own.median * math.exp(RARE * own.log_spread))
                longest_batch /= 1 - own.off_spec
            return float(recipe["setup_time"] + mode.batches * longest_batch)

        distinct = {id(modes): modes for modes in self.modes}
        slowest = {key: max(map(longest_time, modes)) for key, modes in distinct.items()}
        cleaning, _ = cleaning_tables(
            rows, self.products, lambda time: 0 if time == "forbidden" else time, float
        )
        work = sum(slowest[id(modes)] for modes in self.modes)
        work += cleaning.max(axis=(0, 1))[self.product_of_order].sum()
        releases = [row.get("fixed_start") or row["release"] for row in rows.orders + rows.units]
        all_released = max([*releases, settings["demand_until"] or 0])
        # The sum of floats is shaved, so that its rounding cannot push it past a limit.
        end = all_released + Fraction(work * (1 - 1e-12))
        return Fraction(max(end, settings["horizon"] or 0))

    def _check_longest_time(self) -> None:
        longest = max(self.rows.times, key=abs)
        if abs(self.steps(longest)) > limits.TIME_STEPS:
            subject = f"{self.rows.times[longest]} is"
            raise too_many_steps(self.rows, self.step, subject, limits.TIME_STEPS)
        start = self.settings["start"]
        if start and not is_on_the_calendar(start, 0):
            raise InputError(f"{self.settings['place']}: start {OFF_THE_CALENDAR}")

    def _campaigns(self, calendars: dict[int, Calendar]) -> _Campaigns:
        """What each order takes on each unit. A batch that fits in no shift rules its unit out."""
        shape = len(self.orders), len(self.units)
        arrays: dict[str, Any] = {
            name: np.zeros(shape, float if name == "batch_size" else np.int64)
            for name in _Campaign._fields
        }
        longest_shift = {unit: calendar.longest_shift for unit, calendar in calendars.items()}
        spread = self.steps(self.settings["batch_time_spread"])
        problems = Problems()
        too_long: list[str] = []
        shorter_than_spread: list[str] = []
        for alike in self._groups_of_alike_orders():
            order, modes = self.orders[alike[0]], self.modes[alike[0]]
            by_unit = {}
            for mode in modes:
                recipe = mode.recipe
                unit = self.units[recipe["unit"]]
                campaign = self._campaign(order, mode, spread)
                if campaign.unbroken > longest_shift.get(unit, math.inf):
                    too_long.append(f'{recipe["product"]}" on "{recipe["unit"]}')
                    continue
                follows_spread = not (recipe["distribution"] and recipe["distribution"].median)
                if (
                    follows_spread
                    and recipe["batch_time_min"] is None
                    and campaign.batch_time <= spread
                ):
                    shorter_than_spread.append(recipe["product"])
                by_unit[unit] = campaign
            if not by_unit:
                problems.add(
                    modes[0].recipe["row"].place,
                    f'a batch of "{order["product"]}" is longer than any shift, so order '
                    f'"{order["order"]}" cannot be made. Lengthen a shift, or set pause to '
                    "anywhere.",
                )
                continue
            cells = np.ix_(alike, list(by_unit))
            by_field = np.array(list(by_unit.values()), float).T
            for name, values in zip(_Campaign._fields, by_field, strict=True):
                arrays[name][cells] = values
        problems.raise_if_any()
        if too_long:
            unused = listed(dict.fromkeys(too_long))
            warn(f"A batch is longer than any shift, so these are not used: {unused}.")
        if shorter_than_spread:
            products = listed(dict.fromkeys(shorter_than_spread))
            warn(
                f"{self.settings['place']}: batch_time_spread is as long as a batch of "
                f"{products}. A batch takes at least one time step, so its mean "
                "is above batch_time. Give those recipes a batch_time_min and batch_time_max."
            )
        return _Campaigns(**arrays)

    def _groups_of_alike_orders(self) -> list[list[int]]:
        """The orders that share one list of modes, and so are worked out together."""
        groups: dict[int, list[int]] = {}
        for order, modes in enumerate(self.modes):
            groups.setdefault(id(modes), []).append(order)
        return list(groups.values())

    def _campaign(self, order: Values, mode: _Mode, spread: int) -> _Campaign:
        recipe, steps = mode.recipe, self.steps
        if mode.run_time is not None:
            batch_size = order["size"]
            batch_time = math.ceil(mode.run_time / self.step)
            may_pause = True
        else:
            batch_size = recipe["batch_size"]
            batch_time = max(steps(recipe["batch_time"]), 1)
            may_pause = self.settings["pause"] != "between_batches"
        shortest, longest = recipe["batch_time_min"], recipe["batch_time_max"]
        campaign = _Campaign(
            batches=mode.batches,
            batch_size=float(batch_size),
            batch_time=batch_time,
            batch_time_min=steps(shortest) if shortest else max(1, batch_time - spread),
            batch_time_max=steps(longest) if longest else batch_time + spread,
            setup=steps(recipe["setup_time"]),
            unbroken=0 if may_pause else batch_time,
        )
        if recipe["distribution"]:
            return self._with_distribution(campaign, recipe["distribution"])
        return campaign._replace(long_time=campaign.batches * campaign.batch_time_max)

    def _with_distribution(self, campaign: _Campaign, given: Distribution) -> _Campaign:
        """Where times have no bounds, the min and the max are those that are seldom passed."""
        if given not in self.distributions:
            self.distributions[given] = len(self.distributions) + 1, in_steps(given, self.step)
        number, own = self.distributions[given]
        longest = campaign.batch_time_max
        if own.median:
            longest = own.at_score(NEVER_SEEN)
            campaign = campaign._replace(
                batch_time_min=min(own.at_score(-RARE), campaign.batch_time),
                batch_time_max=max(own.at_score(RARE), campaign.batch_time),
            )
        attempts = campaign.batches * (1 + 3 * own.off_spec / (1 - own.off_spec))
        return campaign._replace(
            distribution=number,
            long_time=math.ceil(attempts * campaign.batch_time_max),
            longest_batch=longest + (most_attempts(own) - 1) * campaign.batch_time_max,
        )

    def _distributions(self, campaigns: _Campaigns) -> Distributions | None:
        if not campaigns.distribution.any():
            return None
        each = tuple(own for _, own in self.distributions.values())
        return Distributions(each, (campaigns.distribution - 1).astype(np.int32))

    def _rules(self, calendars: dict[int, Calendar], unbroken: IntArray) -> Rules:
        deadlines, fixed_starts = {}, {}
        for index, order in enumerate(self.orders):
            if order["deadline"] is not None:
                deadlines[index] = self.steps(order["deadline"])
            if order["fixed_start"] is not None:
                fixed_starts[index] = self.steps(order["fixed_start"])
        return Rules(
            unbroken=unbroken if calendars else np.zeros((1, 1), int),
            calendars=calendars,
            deadlines=deadlines,
            fixed_starts=fixed_starts,
            deadline_chance=float(self.settings["deadline_chance"]),
            cleaning_weight=float(self.settings["cleaning_weight"]),
            failures=floor_rows.failures(self.rows, self.step),
            demand=self._demand(),
        )

    def _demand(self) -> tuple[Demand, ...]:
        """The spare orders of each row of demand follow the order book, row after row."""
        demand = []
        first = len(self.rows.orders)
        for row, spare in zip(self.rows.demand, self.spare_orders, strict=True):
            demand.append(
                Demand(
                    orders=range(first, first + len(spare)),
                    every=float(row["every"] / self.step),
                    lead_time=self.steps(row["lead_time"]),
                    until=self.steps(self.settings["demand_until"]),
                )
            )
            first += len(spare)
        return tuple(demand)

    def _horizon(
        self, rules: Rules, campaigns: _Campaigns, cleaning: IntArray, all_released: int
    ) -> int:
        """The user's, or one long enough for the slowest units to make all orders in a row."""
        rows, settings = self.rows, self.settings
        slowest = (campaigns.long_time + campaigns.setup).max(axis=1)
        longest_cleaning = cleaning.max(axis=(0, 1))[self.product_of_order]
        work = int((slowest + longest_cleaning).sum())
        given = 0 if settings["horizon"] is None else self.steps(settings["horizon"])
        subject = f"{settings['place']}: the orders may take"
        if settings["time_step"] and max(given, all_released + work) > limits.HORIZON_STEPS:
            raise too_many_steps(rows, self.step, subject, limits.HORIZON_STEPS)
        most = longest_horizon(settings["start"], self.step_seconds, bool(rows.shifts))
        unbroken = campaigns.unbroken
        work += int(campaigns.longest_batch.max())
        horizon = given or floor_rows.safe_horizon(rules, all_released, work, unbroken, most)
        if horizon > most:
            raise self._too_long(most, rules)
        return horizon

    def _too_long(self, most: int, rules: Rules) -> InputError:
        place = self.settings["place"]
        limit = f"the limit of {most:,} time steps"
        if most < limits.TIME_STEPS:
            limit = f"{most * self.step_seconds / YEAR:,.0f} years, which is the limit"
        if self.settings["horizon"]:
            return InputError(f"{place}: the horizon is further off than {limit}. Move it forward.")
        suspects = {
            "repair_time and time_between_failures": rules.failures,
            "the shifts": self.rows.shifts,
            "the downtime": self.rows.downtime,
            "the sizes, times and releases of the orders": True,
        }
        cure = "; ".join(name for name, present in suspects.items() if present)
        return InputError(f"{place}: the orders may take more than {limit}. Check {cure}.")


def _modes_of_orders(rows: PlantRows, orders: list[Values]) -> list[list[_Mode]]:
    """Orders that are alike in product, size and unit share one list, which saves time later."""
    recipes_of: dict[str, list[Values]] = {}
    for recipe in rows.recipes:
        recipes_of.setdefault(recipe["product"], []).append(recipe)

    @cache
    def modes_for(product: str, size: Fraction, unit: str | None) -> list[_Mode]:
        return [
            _mode(recipe, size) for recipe in recipes_of[product] if unit in (None, recipe["unit"])
        ]

    modes_of_orders = []
    all_batches = 0
    for order in orders:
        modes = modes_for(order["product"], order["size"], order["unit"])
        modes_of_orders.append(modes)
        all_batches += sum(mode.batches for mode in modes)
        if all_batches > limits.BATCHES:
            raise InputError(
                f'Order "{order["order"]}" takes the plant past the limit of '
                f"{limits.BATCHES:,} batches. Are size and batch_size in the same unit?"
            )
    return modes_of_orders


def _mode(recipe: Values, size: Fraction) -> _Mode:
    if recipe["rate"]:
        return _Mode(recipe, batches=1, run_time=size / recipe["rate"])
    return _Mode(recipe, batches=math.ceil(size / recipe["batch_size"]), run_time=None)


def _step_counter(step: Fraction) -> Callable[[Any], int]:
    """A function from a time to its number of steps. It remembers, since fractions are slow."""

    @cache
    def steps(time: Any) -> int:
        return FORBIDDEN if time == "forbidden" else round(time / step)

    return steps
