"""The plant's time step: the one that is set, the largest that fits, or one that nearly does."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support import limits
from batchsched.support.errors import InputError, Problems, warn
from batchsched.tool.files.plant_rows import PlantRows

CLOSE_ENOUGH = 2e-4  # of a time, or of the shortest batch if that is longer
_ROUND_SECONDS = [86_400, 21_600, 3600, 1800, 900, 600, 300, 60, 30, 20, 10, 5, 2, 1]


def time_step(rows: PlantRows, runs: Sequence[Fraction], span: Fraction) -> Fraction:
    """`runs` are the lengths of orders made at a rate. `span` is that of all orders in a row."""
    unit, times = rows.settings["time_unit"], list(rows.times)
    if step := rows.settings["time_step"]:
        problems = Problems()
        for time in (time for time in times if time % step):
            problems.found.append(
                f"{rows.times[time]} is not a whole number of time steps of {float(step):g} "
                f"{unit}. Change it, or shorten or remove time_step."
            )
        problems.raise_if_any()
        return Fraction(step)

    if (
        rows.settings["due_date_noise"] == "poisson"
        or rows.demand
        or any(u["repair_time"] for u in rows.units)
    ):
        times.append(Fraction(1))  # Poisson draws are whole time units, and spells short
        times += [unit["repair_time"] for unit in rows.units if unit["repair_time"]]
    longest = max([*map(abs, times), *runs], default=Fraction(1))
    finest = max(span / limits.HORIZON_STEPS, longest / limits.TIME_STEPS)
    exact = _largest_divisor([*times, *runs], finest)
    if exact and (not runs or exact * SECONDS_PER[unit] >= 1):
        return exact

    shortest = min([*runs, *(r["batch_time"] for r in rows.recipes if r["batch_time"])])
    seconds = [Fraction(each) for each in _ROUND_SECONDS]
    if rows.settings["start"] is None:  # dates are written to the second
        seconds += [Fraction(1, 10**digits) for digits in range(1, 7)]
    steps = [step for each in seconds if (step := each / SECONDS_PER[unit]) >= finest]
    lengths = np.array([*times, *runs], float)
    is_run, scale = np.arange(len(lengths)) >= len(times), np.abs(lengths).clip(float(shortest))
    # A date far ahead must be as exact as a batch is.
    scale[~is_run] = scale[~is_run].clip(max=10 * float(shortest))
    error = np.full(1, np.inf)
    for step in steps:
        counts = lengths / float(step)
        error = np.abs(np.where(is_run, np.ceil(counts - 1e-9), counts.round()) - counts) * float(
            step
        )
        if (error <= CLOSE_ENOUGH * scale).all():
            break
    if not steps or step > shortest:
        raise too_many_steps(
            rows, finest, f"{rows.settings['place']}: the orders may take", limits.HORIZON_STEPS
        )
    warn(
        f"{rows.settings['place']}: no whole step fits all times, so the time step is "
        f"{float(step * SECONDS_PER[unit]):g} seconds. That rounds a time by at most "
        f"{error.max() * SECONDS_PER[unit]:.2g} seconds, and a batch or run by at most "
        f"{(error / np.abs(lengths).clip(float(shortest))).max():.3%}."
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


def too_many_steps(rows: PlantRows, step: Fraction, what: str, limit: int) -> InputError:
    cure = "Use shorter times" + ", or a longer time_step" * bool(rows.settings["time_step"])
    size = f"{float(step):g} {rows.settings['time_unit']}"
    return InputError(f"{what} more than the limit of {limit:,} time steps of {size}. {cure}.")
