"""The plant's time step: the one that is set, the largest that fits, or one that nearly does."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import InputError, Problems, warn
from batchsched_planner.files.history.recipe_risks import (
    distribution_for,
    recipes_in_words,
    stated_range,
)
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.model import limits
from batchsched_planner.model.distributions import Distribution

ROUND_SECONDS = [86_400, 21_600, 3600, 1800, 900, 600, 300, 60, 30, 20, 10, 5, 2, 1]
CLOSE_ENOUGH = 2e-4  # of a time, or of the shortest batch if that is longer
STEPS_IN_A_RANGE = 8  # With fewer, the two ends of a range are far likelier than they should be.


def time_step(rows: PlantRows, runs: Sequence[Fraction], span: Fraction) -> Fraction:
    """`runs` are the lengths of orders made at a rate. `span` is that of all orders in a row."""
    if given := rows.settings["time_step"]:
        _check_divides_all_times(rows, given)
        return Fraction(given)

    times = [*rows.times, *_step_fine_enough(rows)]
    repair_times = [unit["repair_time"] for unit in rows.units if unit["repair_time"]]
    if rows.settings["due_date_noise"] == "poisson" or rows.demand or repair_times:
        # Poisson draws are whole time units, and random spells need steps no longer than that.
        times += [Fraction(1), *repair_times]
    longest = max([*map(abs, times), *runs], default=Fraction(1))
    finest = max(span / limits.HORIZON_STEPS, longest / limits.TIME_STEPS)
    exact = _largest_divisor([*times, *runs], finest)
    # Times that come of a division may share only a step that is far too short to be of use.
    has_quotients = bool(runs) or any(recipe["efficiency"] != 1 for recipe in rows.recipes)
    if exact and (not has_quotients or exact * SECONDS_PER[rows.settings["time_unit"]] >= 1):
        step = _divided_for_ranges(rows, exact, finest)
        if step < exact:
            _round_medians(rows, exact)
        return step
    return _nearly_fitting_step(rows, times, runs, finest)


def _longest_step_for_ranges(rows: PlantRows) -> Fraction | float:
    spread = rows.settings["batch_time_spread"]
    ranges = [
        # At a rate, the range is as wide for a run of any length that is not under the spread.
        stated_range(recipe, recipe["batch_time"] or spread, spread)
        for recipe in rows.recipes
        if not (recipe["distribution"] and recipe["distribution"].median)
    ]
    widths = [most - least for least, most in ranges if least < most]
    return min(widths, default=math.inf) / STEPS_IN_A_RANGE


def _divided_for_ranges(rows: PlantRows, exact: Fraction, finest: Fraction) -> Fraction:
    """The longest round part of `exact` that shows every range, or else the shortest allowed."""
    longest = _longest_step_for_ranges(rows)
    parts = [_largest_divisor([exact, each], finest) for each in _round_steps(rows, finest)]
    allowed = [exact, *filter(None, parts)]
    return max((step for step in allowed if step <= longest), default=min(allowed))


def _round_medians(rows: PlantRows, step: Fraction) -> None:
    """Those that stand for a batch_time, so that one recipe's range moves no other's schedule."""
    for recipe in rows.recipes:
        if recipe["batch_time"]:
            recipe["batch_time"] = max(round(recipe["batch_time"] / step), 1) * step


def _round_steps(rows: PlantRows, finest: Fraction) -> list[Fraction]:
    """In the time unit, from the longest down to the shortest allowed."""
    seconds = [Fraction(each) for each in ROUND_SECONDS]
    if rows.settings["start"] is None:  # Dates are written to the second.
        seconds += [Fraction(1, 10**digits) for digits in range(1, 7)]
    steps = (each / SECONDS_PER[rows.settings["time_unit"]] for each in seconds)
    return [step for step in steps if step >= finest]


def _check_divides_all_times(rows: PlantRows, step: Fraction) -> None:
    problems = Problems()
    for time, written in rows.times.items():
        if time % step:
            problems.found.append(
                f"{written} is not a whole number of time steps of {float(step):g} "
                f"{rows.settings['time_unit']}. Change it, or shorten or remove time_step."
            )
    problems.raise_if_any()


def _nearly_fitting_step(
    rows: PlantRows, times: Sequence[Fraction], runs: Sequence[Fraction], finest: Fraction
) -> Fraction:
    """The longest round step that is close enough for all times, or else the shortest allowed."""
    place = rows.settings["place"]
    unit_seconds = SECONDS_PER[rows.settings["time_unit"]]
    candidates, longest = _round_steps(rows, finest), _longest_step_for_ranges(rows)

    batch_times = [recipe["batch_time"] for recipe in rows.recipes if recipe["batch_time"]]
    shortest = min([*runs, *batch_times])
    lengths = np.array([*times, *runs], float)
    is_run = np.arange(len(lengths)) >= len(times)
    sizes = np.abs(lengths).clip(float(shortest))
    # A date far ahead must be as exact as a batch is.
    tolerance = CLOSE_ENOUGH * np.where(is_run, sizes, sizes.clip(max=10 * float(shortest)))
    for step in candidates:
        counts = lengths / float(step)
        rounded = np.where(is_run, np.ceil(counts - 1e-9), counts.round())  # Runs are rounded up.
        error = np.abs(rounded - counts) * float(step)
        if step <= longest and (error <= tolerance).all():
            break
    if not candidates or step > shortest:
        raise too_many_steps(rows, finest, f"{place}: the orders may take", limits.HORIZON_STEPS)
    warn(
        f"{place}: no whole step fits all times, so the time step is "
        f"{float(step * unit_seconds):g} seconds. That rounds a time by at most "
        f"{error.max() * unit_seconds:.2g} seconds, and a batch or run by at most "
        f"{(error / sizes).max():.3%}."
    )
    return step


def _largest_divisor(times: Sequence[Fraction], at_least: Fraction) -> Fraction | None:
    numerator, denominator = 0, 1
    for time in times:
        numerator = math.gcd(numerator, time.numerator)
        denominator = math.lcm(denominator, time.denominator)
        if numerator and numerator < at_least * denominator:
            return None
    return Fraction(numerator or 1, denominator)


def warn_of_coarse_step(rows: PlantRows, step: Fraction) -> None:
    """Under three steps to a batch, rounding makes another distribution of it."""
    blurred = [recipe for recipe, own in _shortest_of_each(rows) if own.median < 3 * step]
    if blurred:
        warn(
            f"{rows.settings['place']}: a batch of {recipes_in_words(blurred)} takes under "
            "three time steps, so rounding distorts its times. Set a shorter time_step."
        )


def _shortest_of_each(rows: PlantRows) -> list[tuple[Values, Distribution]]:
    """The recipes whose times are not uniform, each with its batch or its smallest order's run."""
    smallest: dict[str, Fraction] = {}
    for order in *rows.orders, *rows.demand:
        product, size = order["product"], order["size"]
        smallest[product] = min(size, smallest.get(product, size))
    shortest = []
    for recipe in rows.recipes:
        size = smallest.get(recipe["product"])
        own = distribution_for(recipe, size) if size else recipe["distribution"]
        if own and own.median:
            shortest.append((recipe, own))
    return shortest


def _step_fine_enough(rows: PlantRows) -> list[Fraction]:
    """A round time that the step must divide, if rounding would otherwise blur a distribution."""
    distributions = [own for _, own in _shortest_of_each(rows)]
    if not distributions:
        return []
    # A third of the standard deviation, but from a fiftieth to a tenth of the batch.
    shares = (min(max(each.log_spread / 3, 0.02), 0.1) for each in distributions)
    most = min(each.median * share for each, share in zip(distributions, shares, strict=True))
    lengths = [
        Fraction(seconds, SECONDS_PER[rows.settings["time_unit"]]) for seconds in ROUND_SECONDS
    ]
    return [next((length for length in lengths if length <= most), lengths[-1])]


def too_many_steps(rows: PlantRows, step: Fraction, what: str, limit: int) -> InputError:
    cure = "Use shorter times"
    if rows.settings["time_step"]:
        cure += ", or a longer time_step"
    size = f"{float(step):g} {rows.settings['time_unit']}"
    return InputError(f"{what} more than the limit of {limit:,} time steps of {size}. {cure}.")
