"""From a plant's checked rows to the arrays of a `Plant`."""

import math
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.files.plant_rows import PlantRows, Values, check_rows
from batchsched.files.plant_tables import read_tables
from batchsched.plant import FORBIDDEN, NO_DUE_DATE, NO_PRODUCT, Plant
from batchsched.support import limits
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError, Problems, listed, warn


def read_plant(source: Path | Mapping[str, Any]) -> Plant:
    """Read a plant, or raise one InputError with every problem in it."""
    problems = Problems()
    rows = check_rows(read_tables(source, problems), problems)
    step = _time_step(rows, problems)
    problems.raise_if_any()

    steps: dict[Any, int] = {time: int(time / step) for time in rows.times}
    steps |= {"forbidden": FORBIDDEN, 0: 0}
    longest = max(rows.times, key=abs)
    if abs(steps[longest]) > limits.TIME_STEPS:
        raise _too_many_steps(rows, step, f"{rows.times[longest]} is", limits.TIME_STEPS)

    names = [recipe["product"] for recipe in rows.recipes]
    names += [unit["last_product"] for unit in rows.units if unit["last_product"]]
    products = {name: index for index, name in enumerate(dict.fromkeys(names))}
    units = {unit["unit"]: index for index, unit in enumerate(rows.units)}
    campaigns = _campaigns(rows, units, steps)
    cleaning_tables, cleaning_table = _cleaning(rows, products, units, steps)
    release = np.array([steps[order["release"]] for order in rows.orders])
    unit_release = np.array([steps[unit["release"]] for unit in rows.units])
    product = np.array([products[order["product"]] for order in rows.orders])

    # Long enough for the slowest units to make all orders one after another.
    slowest = (campaigns["batches"] * campaigns["batch_time_max"]).max(axis=1)
    slowest += cleaning_tables.max(axis=(0, 1))[product]
    enough = int(max(release.max(), unit_release.max()) + slowest.sum())
    horizon = steps.get(rows.settings["horizon"], enough)
    if max(horizon, enough) > limits.HORIZON_STEPS:
        what = f"{rows.settings['place']}: the orders may take"
        raise _too_many_steps(rows, step, what, limits.HORIZON_STEPS)

    return Plant(
        units=tuple(units),
        orders=tuple(order["order"] for order in rows.orders),
        products=tuple(products),
        unit_release=unit_release,
        last_product=np.array([products.get(u["last_product"], NO_PRODUCT) for u in rows.units]),
        product=product,
        size=np.array([float(order["size"]) for order in rows.orders]),
        due=np.array([steps.get(order["due"], NO_DUE_DATE) for order in rows.orders]),
        release=release,
        weight=np.array([float(order["weight"]) for order in rows.orders]),
        cleaning_tables=cleaning_tables,
        cleaning_table=cleaning_table,
        time_unit=rows.settings["time_unit"],
        time_step=float(step),
        horizon=horizon,
        horizon_is_given=rows.settings["horizon"] is not None,
        start=rows.settings["start"],
        makespan_weight=float(rows.settings["makespan_weight"]),
        uncertain_due_dates=rows.settings["uncertain_due_dates"],
        due_date_notice=steps[rows.settings["due_date_notice"]],
        **campaigns,
    )


def _time_step(rows: PlantRows, problems: Problems) -> Fraction:
    if step := rows.settings["time_step"]:
        for time, place in rows.times.items():
            if time % step:
                problems.found.append(
                    f"{place} is not a whole number of time steps of {float(step):g} "
                    f"{rows.settings['time_unit']}. Change it, or shorten or remove time_step."
                )
        return Fraction(step)
    times = list(rows.times)
    if rows.settings["uncertain_due_dates"]:
        times.append(Fraction(1))  # Poisson draws are whole time units
    numerator = math.gcd(*(time.numerator for time in times))
    return Fraction(numerator or 1, math.lcm(*(time.denominator for time in times)))


def _too_many_steps(rows: PlantRows, step: Fraction, what: str, limit: int) -> InputError:
    finest = max(rows.times, key=lambda time: time.denominator)
    cure = "Use rounder or shorter times."
    if finest.denominator > 1:
        cure += f" The finest is at {rows.times[finest]}."
    size = f"{float(step):g} {rows.settings['time_unit']}"
    return InputError(f"{what} more than the limit of {limit:,} time steps of {size}. {cure}")


def _campaigns(rows: PlantRows, units: dict[str, int], steps: dict[Any, int]) -> dict[str, Any]:
    """The plant's (N, U) arrays, by name."""
    spread = steps[rows.settings["batch_time_spread"]]
    recipes_of: dict[str, list[Values]] = {}
    for recipe in rows.recipes:
        recipes_of.setdefault(recipe["product"], []).append(recipe)

    lopsided = [
        recipe["product"]
        for recipe in rows.recipes
        if recipe["batch_time_min"] is None and steps[recipe["batch_time"]] <= spread
    ]
    if lopsided:
        warn(
            f"{rows.settings['place']}: batch_time_spread is as long as a batch of "
            f"{listed(dict.fromkeys(lopsided))}. A batch takes at least one time step, so its mean "
            "is above batch_time. Give those recipes a batch_time_min and batch_time_max."
        )

    shape = len(rows.orders), len(units)
    batches, nominal, shortest, longest = (np.zeros(shape, dtype=np.int64) for _ in range(4))
    batch_size = np.zeros(shape)
    total = 0
    for index, order in enumerate(rows.orders):
        for recipe in recipes_of[order["product"]]:
            count = math.ceil(order["size"] / recipe["batch_size"])
            total += count
            if total > limits.BATCHES:
                raise InputError(
                    f'Order "{order["order"]}" takes the plant past the limit of '
                    f"{limits.BATCHES:,} batches. Are size and batch_size in the same unit?"
                )
            at, time = (index, units[recipe["unit"]]), steps[recipe["batch_time"]]
            batches[at], batch_size[at], nominal[at] = count, recipe["batch_size"], time
            shortest[at] = steps.get(recipe["batch_time_min"], max(1, time - spread))
            longest[at] = steps.get(recipe["batch_time_max"], time + spread)
    return {
        "batches": batches,
        "batch_size": batch_size,
        "batch_time": nominal,
        "batch_time_min": shortest,
        "batch_time_max": longest,
    }


def _cleaning(
    rows: PlantRows, products: dict[str, int], units: dict[str, int], steps: dict[Any, int]
) -> tuple[IntArray, IntArray]:
    special = dict.fromkeys([None, *(rule["unit"] for rule in rows.cleaning)])
    table_of = {unit: index for index, unit in enumerate(special)}
    count = len(products)
    if count > limits.PRODUCTS or len(table_of) * count**2 > limits.CLEANING_CELLS:
        raise InputError(
            f"{count:,} products with {len(table_of)} cleaning tables pass the limit of "
            f"{limits.PRODUCTS:,} products or {limits.CLEANING_CELLS:,} cleaning times."
        )
    unlisted = steps[rows.settings["unlisted_cleaning"]]
    tables = np.full((len(table_of), count + 1, count), unlisted, dtype=np.int32)
    tables[:, NO_PRODUCT] = 0
    tables[:, range(count), range(count)] = 0
    # A rule for one unit overrides a rule for all.
    for rule in sorted(rows.cleaning, key=lambda rule: rule["unit"] is not None):
        which = slice(None) if rule["unit"] is None else table_of[rule["unit"]]
        tables[which, products[rule["from"]], products[rule["to"]]] = steps[rule["time"]]
    return tables, np.array([table_of.get(unit, 0) for unit in units])
