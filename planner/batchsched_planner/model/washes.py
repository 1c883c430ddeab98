"""When a unit is washed. That goes by nominal batch time, so a sequence alone settles it.

`washing` in `engine/run_state.py` is the compiled twin. Times are in steps.
"""

from typing import NamedTuple

from batchsched.simulator import cleaning_time
from batchsched_planner.model.plant import ExtendedPlant


class Washing(NamedTuple):
    """Of one campaign."""

    cleaning: int  # before it, lengthened to a wash if its first batch needs one
    after_work: tuple[int, ...]  # for each wash within it, the nominal batch time made by then
    since_wash: int  # the nominal batch time since the last wash, at its end
    in_all: int  # the steps of that cleaning and of those washes


def piece_of(plant: ExtendedPlant, task: int, unit: int) -> int:
    """The work that no wash may interrupt: a batch, or one step of a run at a rate."""
    return 1 if plant.is_at_a_rate(task, unit) else int(plant.batch_time[task, unit])


def washing(
    plant: ExtendedPlant,
    task: int,
    unit: int,
    product_before: int,
    since_wash: int,
    work: int | None = None,
) -> Washing:
    """`work` is the nominal batch time of a campaign that makes only a part of the task."""
    cleaning = max(int(cleaning_time(plant, task, unit, product_before)), 0)
    if (wash := plant.rules.washes.get(unit)) is None:
        return Washing(cleaning, (), 0, cleaning)
    if work is None:
        work = int(plant.batches[task, unit] * plant.batch_time[task, unit])
    piece = max(piece_of(plant, task, unit), 1)
    if since_wash + piece > wash.every:
        cleaning = max(cleaning, wash.time)
    if cleaning >= wash.time:
        since_wash = 0
    first = (wash.every - since_wash) // piece * piece
    after_work = tuple(range(first, work, max(wash.every // piece, 1) * piece))
    since_wash = work - after_work[-1] if after_work else since_wash + work
    return Washing(cleaning, after_work, since_wash, cleaning + wash.time * len(after_work))
