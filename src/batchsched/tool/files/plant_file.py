"""From a plant's checked rows to the arrays of a `Plant`."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, NO_PRODUCT
from batchsched.support import limits
from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched.tool.files import floor_rows
from batchsched.tool.files.cleaning_tables import cleaning_tables
from batchsched.tool.files.plant_rows import PlantRows, Values, check_rows
from batchsched.tool.files.plant_tables import read_tables
from batchsched.tool.files.time_step import time_step, too_many_steps
from batchsched.tool.model.calendar import Calendar
from batchsched.tool.model.rules import Demand, Rules
from batchsched.tool.plant import Plant

Choices = list[list[tuple[Values, Any]]]  # for each order: a recipe, and its batches or its run


def read_plant(source: Path | Mapping[str, Any], order_book: Path | None = None) -> Plant:
    """Read a plant, or raise one InputError with every problem in it."""
    problems = Problems()
    rows = check_rows(read_tables(source, problems, order_book), problems)
    problems.raise_if_any()
    settings, spare = rows.settings, floor_rows.spare_orders(rows)
    orders = rows.orders + [order for each in spare for order in each]
    names = [recipe["product"] for recipe in rows.recipes]
    names += [unit["last_product"] for unit in rows.units if unit["last_product"]]
    products = {name: index for index, name in enumerate(dict.fromkeys(names))}
    units = {unit["unit"]: index for index, unit in enumerate(rows.units)}
    product = np.array([products[order["product"]] for order in orders])
    choices = _choices(rows, orders)
    runs = list({run for each in choices for recipe, run in each if recipe["rate"]})
    step = time_step(
        rows,
        runs,
        Fraction(0) if settings["time_step"] else _span(rows, choices, products, product),
    )

    @cache
    def steps(time: Any) -> int:
        return FORBIDDEN if time == "forbidden" else round(time / step)

    longest = max(rows.times, key=abs)
    if abs(steps(longest)) > limits.TIME_STEPS:
        raise too_many_steps(rows, step, f"{rows.times[longest]} is", limits.TIME_STEPS)
    calendars = floor_rows.calendars(rows, step, steps)
    campaigns = _campaigns(rows, orders, choices, units, calendars, step, steps)
    tables, table = cleaning_tables(rows, products, steps)
    release = np.array([steps(order["fixed_start"] or order["release"]) for order in orders])
    unit_release = np.array([steps(unit["release"]) for unit in rows.units])

    firsts = list(accumulate(map(len, spare), initial=len(rows.orders)))
    until = steps(settings["demand_until"]) if spare else 0
    setup, unbroken = campaigns.pop("setup"), campaigns.pop("unbroken")
    rules = Rules(
        unbroken if calendars else np.zeros((1, 1), int),
        calendars,
        {at: steps(o["deadline"]) for at, o in enumerate(orders) if o["deadline"] is not None},
        {at: int(release[at]) for at, o in enumerate(orders) if o["fixed_start"] is not None},
        float(settings["cleaning_weight"]),
        floor_rows.failures(rows, step),
        tuple(
            Demand(
                range(*firsts[n : n + 2]),
                float(row["every"] / step),
                steps(row["lead_time"]),
                until,
            )
            for n, row in enumerate(rows.demand)
        ),
    )

    # Long enough for the slowest units to make all orders one after another.
    slowest = (campaigns["batches"] * campaigns["batch_time_max"] + setup).max(axis=1)
    work = int((slowest + tables.max(axis=(0, 1))[product]).sum())
    begin = int(max(release.max(), unit_release.max(), until))
    given = None if settings["horizon"] is None else steps(settings["horizon"])
    what = f"{settings['place']}: the orders may take"
    if settings["time_step"] and max(given or 0, begin + work) > limits.HORIZON_STEPS:
        raise too_many_steps(rows, step, what, limits.HORIZON_STEPS)
    if (
        horizon := given or floor_rows.long_enough(rules, begin, work, unbroken)
    ) > limits.TIME_STEPS:
        raise too_many_steps(rows, step, what, limits.TIME_STEPS)

    return Plant(
        units=tuple(units),
        orders=tuple(order["order"] for order in orders),
        products=tuple(products),
        unit_release=unit_release,
        last_product=np.array([products.get(u["last_product"], NO_PRODUCT) for u in rows.units]),
        product=product,
        size=np.array([float(order["size"]) for order in orders]),
        due=np.array([NO_DUE_DATE if o["due"] is None else steps(o["due"]) for o in orders]),
        release=release,
        weight=np.array([float(order["weight"]) for order in orders]),
        cleaning_tables=tables,
        cleaning_table=table,
        time_unit=settings["time_unit"],
        time_step=float(step),
        horizon=horizon,
        horizon_is_given=given is not None,
        start=settings["start"],
        makespan_weight=float(settings["makespan_weight"]),
        uncertain_due_dates=settings["due_date_noise"] == "poisson",
        due_date_notice=steps(settings["due_date_notice"]),
        _setup=setup if setup.any() else np.zeros((1, 1), int),
        rules=rules,
        **campaigns,
    )


def _choices(rows: PlantRows, orders: list[Values]) -> Choices:
    recipes_of: dict[str, list[Values]] = {}
    for recipe in rows.recipes:
        recipes_of.setdefault(recipe["product"], []).append(recipe)

    @cache
    def of(product: str, size: Fraction, unit: str | None) -> list[tuple[Values, Any]]:
        return [
            (
                recipe,
                size / recipe["rate"] if recipe["rate"] else math.ceil(size / recipe["batch_size"]),
            )
            for recipe in recipes_of[product]
            if unit in (None, recipe["unit"])
        ]

    choices, total = [], 0
    for order in orders:
        choices.append(of(order["product"], order["size"], order["unit"]))
        total += sum(1 if recipe["rate"] else count for recipe, count in choices[-1])
        if total > limits.BATCHES:
            raise InputError(
                f'Order "{order["order"]}" takes the plant past the limit of '
                f"{limits.BATCHES:,} batches. Are size and batch_size in the same unit?"
            )
    return choices


def _span(rows: PlantRows, choices: Choices, products: dict[str, int], product: Any) -> Fraction:
    """The time to make all orders one after another, on their slowest units."""
    spread, settings = rows.settings["batch_time_spread"], rows.settings

    def slowest(recipe: Values, amount: Any) -> float:
        if recipe["rate"]:
            return float(recipe["setup_time"] + amount + spread)
        each = recipe["batch_time_max"] or recipe["batch_time"] + spread
        return float(recipe["setup_time"] + amount * each)

    alike = {id(each): each for each in choices}
    lengths = {key: max(slowest(*choice) for choice in each) for key, each in alike.items()}
    cleaning = cleaning_tables(
        rows, products, lambda time: 0 if time == "forbidden" else time, float
    )
    work = sum(lengths[id(each)] for each in choices) + cleaning[0].max(axis=(0, 1))[product].sum()
    begins = [row.get("fixed_start") or row["release"] for row in rows.orders + rows.units]
    begin = max([*begins, settings["demand_until"] or 0])
    return Fraction(max(begin + Fraction(work * (1 - 1e-12)), settings["horizon"] or 0))


def _campaigns(
    rows: PlantRows,
    orders: list[Values],
    choices: Choices,
    units: dict[str, int],
    calendars: dict[int, Calendar],
    step: Fraction,
    steps: Callable[[Any], int],
) -> dict[str, Any]:
    """The plant's (N, U) arrays, by name."""
    spread = steps(rows.settings["batch_time_spread"])
    between = rows.settings["pause"] == "between_batches"
    shifts = {unit: calendar.longest_shift for unit, calendar in calendars.items()}
    lopsided, too_long, problems = dict[str, None](), dict[str, None](), Problems()

    def campaign(order: Values, recipe: Values, amount: Any) -> tuple[float, ...]:
        time = math.ceil(amount / step) if recipe["rate"] else steps(recipe["batch_time"])
        unit, unbroken = units[recipe["unit"]], time * (between and not recipe["rate"])
        if unbroken > shifts.get(unit, math.inf):
            too_long[f'{recipe["product"]}" on "{recipe["unit"]}'] = None
            return (unit,) + (0,) * 7
        if recipe["batch_time_min"] is None and time <= spread:
            lopsided[recipe["product"]] = None
        low, high = (recipe[f"batch_time_{end}"] for end in ("min", "max"))
        batches = (
            (1, float(order["size"])) if recipe["rate"] else (amount, float(recipe["batch_size"]))
        )
        ends = steps(low) if low else max(1, time - spread), steps(high) if high else time + spread
        return unit, *batches, time, *ends, steps(recipe["setup_time"]), unbroken

    names = ["batches", "batch_size", "batch_time", "batch_time_min", "batch_time_max"]
    names += ["setup", "unbroken"]
    shape = len(orders), len(units)
    arrays = {name: np.zeros(shape, float if name == "batch_size" else np.int64) for name in names}
    alike: dict[int, list[int]] = {}
    for index, each in enumerate(choices):
        alike.setdefault(id(each), []).append(index)
    for indices in alike.values():
        order, each = orders[indices[0]], choices[indices[0]]
        on, *columns = np.array([campaign(order, *choice) for choice in each], float).T
        if not columns[0].any():
            problems.add(
                each[0][0]["row"].place,
                f'a batch of "{order["product"]}" is longer than any shift, so order '
                f'"{order["order"]}" cannot be made. Lengthen a shift, or set pause to anywhere.',
            )
        for array, column in zip(arrays.values(), columns, strict=True):
            array[np.ix_(indices, on.astype(int))] = column
    problems.raise_if_any()
    if too_long:
        warn(f"A batch is longer than any shift, so these are not used: {listed(too_long)}.")
    if lopsided:
        warn(
            f"{rows.settings['place']}: batch_time_spread is as long as a batch of "
            f"{listed(lopsided)}. A batch takes at least one time step, so its mean "
            "is above batch_time. Give those recipes a batch_time_min and batch_time_max."
        )
    return arrays
