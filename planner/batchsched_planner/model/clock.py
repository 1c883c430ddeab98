"""From steps to the times that users see."""

from datetime import UTC, date, datetime, timedelta

from batchsched.plant import SECONDS_PER
from batchsched_planner.model.plant import ExtendedPlant


def in_time_unit(plant: ExtendedPlant, steps: float) -> float:
    time = float(f"{steps * plant.time_step:.14g}")  # 3 × 0.1 is to show as 0.3
    return int(time) if time.is_integer() else time


def shown(plant: ExtendedPlant, steps: float) -> float | datetime:
    """A date if the plant has a start, and else a number in its time unit."""
    if plant.start is None:
        return in_time_unit(plant, steps)
    seconds = steps * plant.time_step * SECONDS_PER[plant.time_unit]
    elapsed, zone = timedelta(seconds=round(seconds)), plant.start.tzinfo
    # Python adds to the clock on the wall, which jumps when summer time begins.
    return (
        (plant.start.astimezone(UTC) + elapsed).astimezone(zone) if zone else plant.start + elapsed
    )


def as_text(time: float | datetime) -> str:
    if isinstance(time, datetime):
        return time.isoformat(" ", "seconds" if time.second else "minutes")
    return f"{time:.14g}"


def day_that_ends_at(time: float | datetime) -> date | None:
    """None unless it is midnight."""
    if isinstance(time, datetime) and not (time.hour or time.minute or time.second):
        return time.date() - timedelta(days=1)
    return None


def due_text(plant: ExtendedPlant, steps: float) -> str:
    """What is due at the end of a day shows that day, as in 2027-03-02 24:00."""
    time = shown(plant, steps)
    if day := day_that_ends_at(time):
        _, _, zone = as_text(time).partition(" 00:00")
        return f"{day} 24:00{zone}"
    return as_text(time)
