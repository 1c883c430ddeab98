"""From steps to the times that users see."""

from datetime import UTC, datetime, timedelta

from batchsched.plant import SECONDS_PER
from batchsched.tool.model.plant import ExtendedPlant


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
