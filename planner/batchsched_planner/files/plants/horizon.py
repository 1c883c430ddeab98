"""How long a plant's orders may take, which bounds its time step and sets its horizon."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched_planner.files.history.recipe_risks import RARE
from batchsched_planner.files.plants.campaigns import Campaigns, Mode
from batchsched_planner.files.plants.cleaning_tables import cleaning_tables
from batchsched_planner.files.plants.time_step import too_many_steps
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.model import limits
from batchsched_planner.model.calendar import WEEK, Calendar, joined
from batchsched_planner.model.distributions import SCORES, Distribution
from batchsched_planner.model.rules import Rules
from batchsched_planner.model.time_limits import YEAR, longest_horizon


class Workload(NamedTuple):
    """In steps."""

    in_a_row: int  # all orders one after another, on their slowest units, with their cleaning
    longest_batch: int  # room for one very long batch, where times have no bound
    unbroken: IntArray  # as in `Campaigns`
    waits: int  # the longest wait_after of each task, in all
    hand_overs: int  # from one unit to another, at the most, by way of a stage or a crew
    for_crews: int  # the cleaning and washing, at the most, if there are crews

    @classmethod
    def of(
        cls, campaigns: Campaigns, cleaning: IntArray, product_of_order: IntArray, rules: Rules
    ) -> "Workload":
        longest_cleaning = cleaning.max(axis=(0, 1))[product_of_order]
        in_a_row = int((campaigns.slowest + longest_cleaning).sum())
        waits, hand_overs = int(campaigns.wait_after.max(axis=1).sum()), len(rules.waits_for)
        for_crews = 0
        if rules.crews:  # The crew may be held up before each cleaning and each wash.
            calls = np.ones(len(product_of_order), np.int64)
            for unit, wash in rules.washes.items():
                work = campaigns.batches[:, unit] * campaigns.batch_time[:, unit]
                calls = np.maximum(calls, 1 + 2 * work // wash.every)
            hand_overs += int(calls.sum())
            longest_wash = max((wash.time for wash in rules.washes.values()), default=0)
            for_crews = int(longest_cleaning.clip(0).sum() + longest_wash * calls.sum())
        return cls(
            in_a_row, campaigns.longest_batch, campaigns.unbroken, waits, hand_overs, for_crews
        )


def longest_span(
    rows: PlantRows,
    modes_of_orders: list[list[Mode]],
    products: dict[str, int],
    product_of_order: IntArray,
) -> Fraction:
    """The time to make all orders in a row. It is in the time unit, as there is no step yet."""
    settings = rows.settings
    spread = settings["batch_time_spread"]

    washed = {unit["unit"]: unit for unit in rows.units if unit["wash_every"]}

    @cache
    def seldom_passed(own: Distribution) -> float:
        return own.median * math.exp(np.interp(RARE, SCORES, own.log_ratios))

    def longest_time(mode: Mode) -> float:
        recipe = mode.recipe
        if mode.run_time is not None:
            longest_batch = mode.run_time + spread
        else:
            longest_batch = recipe["batch_time_max"] or recipe["batch_time"] + spread
        if own := mode.distribution:
            attempt = max(longest_batch, seldom_passed(own)) + own.lost_to_stops(attempts=1)
            longest_batch = attempt / (1 - own.off_spec)
        washing = 0
        if unit := washed.get(recipe["unit"]):
            nominal = mode.run_time or mode.batches * recipe["batch_time"]
            washing = unit["wash_time"] * (1 + 2 * nominal // unit["wash_every"])
        return float(recipe["setup_time"] + mode.batches * longest_batch + washing)

    distinct = {id(modes): modes for modes in modes_of_orders}
    slowest = {key: max(map(longest_time, modes)) for key, modes in distinct.items()}
    cleaning, _ = cleaning_tables(
        rows, products, lambda time: 0 if time == "forbidden" else time, float
    )
    work = sum(slowest[id(modes)] for modes in modes_of_orders)
    work += cleaning.max(axis=(0, 1))[product_of_order].sum()
    releases = [row.get("fixed_start") or row["release"] for row in rows.orders + rows.units]
    all_released = max([*releases, settings["demand_until"] or 0])
    # The sum of floats is shaved, so that its rounding cannot push it past a limit.
    end = all_released + Fraction(work * (1 - 1e-12))
    return Fraction(max(end, settings["horizon"] or 0))


def horizon_of(
    rows: PlantRows, rules: Rules, work: Workload, all_released: int, step: Fraction
) -> int:
    """The user's, or one long enough for the slowest units to make all orders in a row."""
    settings = rows.settings
    step_seconds = float(step * SECONDS_PER[settings["time_unit"]])
    given = 0 if settings["horizon"] is None else round(settings["horizon"] / step)
    subject = f"{settings['place']}: the orders may take"
    if settings["time_step"] and max(given, all_released + work.in_a_row) > limits.HORIZON_STEPS:
        raise too_many_steps(rows, step, subject, limits.HORIZON_STEPS)
    most = longest_horizon(settings["start"], step_seconds, bool(rows.shifts))
    steps = work.in_a_row + work.longest_batch + work.waits
    horizon = given or _safe_horizon(rules, all_released, steps, work.unbroken, most)
    if horizon > most:
        raise _too_long(rows, rules, most, step_seconds)
    if given or not work.hand_overs:
        return horizon
    horizon += _lost_to_shifts_of_crews(rules, work)
    return min(horizon + _lost_between_calendars(rules, work, len(rows.units), horizon), most)


def _safe_horizon(rules: Rules, begin: int, work: int, unbroken: IntArray, most: int) -> int:
    """A step by which any one unit has all but surely done `work` steps of work from `begin`.

    Past the step `most`, it is only known to be later than that.
    """
    if rules.failures:
        # Allow for three times the usual loss, and for thirty of the longest repairs.
        lost_share = max(down / up for up, down in rules.failures.values())
        longest_repair = max(down for _, down in rules.failures.values())
        work = int(work * (1 + 3 * lost_share) + 30 * longest_repair)
    longest_batch: dict[Calendar, int] = {}
    for unit, calendar in rules.calendars.items():
        longest_batch[calendar] = max(longest_batch.get(calendar, 0), int(unbroken[:, unit].max()))
    ends = [_end_of_work(each, begin, work, batch, most) for each, batch in longest_batch.items()]
    return max([begin + work, *ends])


def _end_of_work(calendar: Calendar, begin: int, work: int, longest_batch: int, most: int) -> int:
    """Look twice as far ahead each time, until the calendar's windows hold all the work."""
    needed = work + longest_batch
    # Where the work plainly does not fit, centuries of weeks need not be spelt out to show it.
    downtime = np.diff(np.array(joined(calendar.downtime)).reshape(-1, 2).clip(begin, most)).sum()
    if begin + max(work * 168 / calendar.hours_a_week, work + downtime) > most:
        return most + 1
    until = 2 * (begin + work)
    while True:
        windows = calendar.windows(until).clip(begin, until)
        lengths = np.diff(windows).ravel()
        # Whole batches fill at least half of the windows that are long enough for them.
        filled_share = 0.5 if longest_batch else 1.0
        usable = (np.where(lengths >= longest_batch, lengths, 0) * filled_share).cumsum()
        if len(usable) and usable[-1] >= needed:
            opens, closes = windows[usable.searchsorted(needed)]
            return int(min(closes, opens + 2 * needed))
        if until > most:
            return until
        until = min(2 * until, most + 1)


def _lost_to_shifts_of_crews(rules: Rules, work: Workload) -> int:
    """All cleaning may have to be done in the few hours that some unit shares with its crew."""
    hours = min((each.hours_a_week for each in rules.crew_calendars.values()), default=168)
    return math.ceil(work.for_crews * (168 / hours - 1))


def _lost_between_calendars(rules: Rules, work: Workload, units: int, horizon: int) -> int:
    """Work that passes to a unit or a crew with other shifts may find it closed, each time."""
    calendars = {rules.calendar(unit) for unit in range(units)} | {*rules.crew_calendars.values()}
    if len(calendars) < 2:
        return 0
    longest_break = 0.0
    for each in calendars:
        weekly = replace(each, downtime=(), unplanned=(), _spelt_out={})
        breaks = weekly.breaks(0, 2 * WEEK / each.step)
        longest_break = max(longest_break, np.diff(breaks).max(initial=0))
    downtime = joined(span for each in calendars for span in each.downtime)
    lost = sum(end - max(start, 0) for start, end in downtime if end > 0 and start < horizon)
    return math.ceil(work.hand_overs * longest_break + lost)


def _too_long(rows: PlantRows, rules: Rules, most: int, step_seconds: float) -> InputError:
    place = rows.settings["place"]
    limit = f"the limit of {most:,} time steps"
    if most < limits.TIME_STEPS:
        limit = f"{most * step_seconds / YEAR:,.0f} years, which is the limit"
    if rows.settings["horizon"]:
        return InputError(f"{place}: the horizon is further off than {limit}. Move it forward.")
    suspects = {
        "repair_time and time_between_failures": rules.failures,
        "the shifts": rows.shifts,
        "the downtime": rows.downtime,
        "batch_time_std, off_spec and the history": any(r["distribution"] for r in rows.recipes),
        "wait_after": rules.wait_after.any(),
        "wash_every and wash_time": rules.washes,
        "the sizes, times and releases of the orders": True,
    }
    cure = "; ".join(name for name, present in suspects.items() if present)
    return InputError(f"{place}: the orders may take more than {limit}. Check {cure}.")
