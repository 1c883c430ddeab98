"""How far ahead a plant's times may lie. Dates end with the year 9999, and shifts are spelt out
week by week, so a time that is absurdly far off has to be refused before anything is timed."""

from datetime import datetime

from batchsched.plant import SECONDS_PER
from batchsched_planner.model import limits
from batchsched_planner.model.plant import ExtendedPlant

YEAR = 365.25 * SECONDS_PER["days"]
OFF_THE_CALENDAR = "lies outside the years 2 to 9998. Correct it."
# A year is left on each side, for the weeks that a calendar spells out around a date.
_FIRST_DATE = datetime(2, 1, 1)
_LAST_DATE = datetime(9999, 1, 1)
# Packing asks a calendar for up to three horizons, and it spells out twice what is asked for.
_HORIZONS_SPELT_OUT = 7


def steps_to_the_last_date(start: datetime, step_seconds: float) -> float:
    return (_LAST_DATE - start.replace(tzinfo=None)).total_seconds() / step_seconds


def longest_horizon(start: datetime | None, step_seconds: float, has_shifts: bool) -> int:
    """In steps."""
    if start is None:
        return limits.TIME_STEPS
    steps = steps_to_the_last_date(start, step_seconds)
    if has_shifts:
        steps = min(steps / _HORIZONS_SPELT_OUT, limits.YEARS_OF_SHIFTS * YEAR / step_seconds)
    return int(min(steps, limits.TIME_STEPS))


def is_on_the_calendar(start: datetime, seconds: float) -> bool:
    """Whether a time since the start can be reckoned with as a date."""
    earliest = (_FIRST_DATE - start.replace(tzinfo=None)).total_seconds()
    return earliest <= seconds <= steps_to_the_last_date(start, 1)


def too_far_off(plant: ExtendedPlant, steps: float, is_now: bool) -> str | None:
    """What is wrong with a time in a schedule or in progress, if it cannot be planned from."""
    step_seconds = plant.time_step * SECONDS_PER[plant.time_unit]
    most: float = limits.TIME_STEPS
    limit = f"{limits.TIME_STEPS:,} time steps"
    if plant.start is not None:
        room = steps_to_the_last_date(plant.start, step_seconds) / _HORIZONS_SPELT_OUT
        most = min(limits.YEARS_TO_NOW * YEAR / step_seconds, room, most)
        if most < limits.TIME_STEPS:
            limit = f"{most * step_seconds / YEAR:,.0f} years"
    if not is_now:
        most += 3 * plant.horizon  # The work that is planned from `now` ends later.
    if abs(steps) <= most:
        return None
    return f"is more than the limit of {limit} from the plant's start. Correct it."
