"""Plants can be compared only if they count time and cost alike."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from batchsched.support.errors import InputError, InputWarning, Problems, warn
from batchsched_planner.files.plants.plant_file import plant_from_rows
from batchsched_planner.model.clock import as_text
from batchsched_planner.plant import Plant


def check_alike(plants: Sequence[Plant], names: Sequence[str]) -> None:
    problems, first = Problems(), plants[0]
    for plant, name in zip(plants, names, strict=True):
        if plant.time_unit != first.time_unit:
            problems.add(
                name,
                f"its time_unit is {plant.time_unit}, and that of {names[0]} is {first.time_unit}, "
                "so their costs cannot be compared. Write both in the same unit.",
            )
        elif plant.start and first.start and not _start_together(plant, first):
            problems.add(
                name,
                f"it starts at {as_text(plant.start)}, and {names[0]} at {as_text(first.start)}, "
                "so their makespans cannot be compared. Give both the earlier start, and the "
                "units that begin later a release.",
            )
        elif _prices(plant) != _prices(first):
            warn(
                f"{name}: its makespan_weight or cleaning_weight is not that of {names[0]}, so "
                "the same schedule has another cost there."
            )
    problems.raise_if_any()


def _start_together(plant: Plant, other: Plant) -> bool:
    """A start without a time zone means the clock on the wall."""
    assert plant.start and other.start
    if plant.start.tzinfo and other.start.tzinfo:
        return plant.start == other.start
    return plant.start.replace(tzinfo=None) == other.start.replace(tzinfo=None)


def _prices(plant: Plant) -> tuple[float, float]:
    return plant.makespan_weight, plant.rules.cleaning_weight


def on_one_step(plants: Sequence[Plant]) -> list[Plant]:
    """Times are rounded to the step. So where a change has led to the choice of another step, the
    rounding would be taken for a part of its effect. A step that a plant sets is kept."""
    steps = [Fraction(plant.time_step).limit_denominator(10**9) for plant in plants]
    numerator = math.gcd(*(step.numerator for step in steps))
    common = Fraction(numerator, math.lcm(*(step.denominator for step in steps)))
    coarser = [plant for plant, step in zip(plants, steps, strict=True) if step != common]
    if all(plant._rows and not plant._rows.settings["time_step"] for plant in coarser):
        with suppress(InputError):  # The common step may be too short for a plant's horizon.
            return [_on_step(plant, common) if plant in coarser else plant for plant in plants]
    warn(
        "The plants have different time steps, so a small difference may come of rounding. "
        "Give them the same time_step."
    )
    return list(plants)


def _on_step(plant: Plant, step: Fraction) -> Plant:
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # Loading gave them.
        return plant_from_rows(plant._rows, plant.for_logs, plant.history, step)
