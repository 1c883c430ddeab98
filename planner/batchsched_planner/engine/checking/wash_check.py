"""The checker's own reading of washes, and of what a unit needs its crew for."""

from itertools import pairwise
from typing import NamedTuple

from batchsched.simulator import Campaign
from batchsched_planner.engine.checking.crew_check import Call, WorkingClock
from batchsched_planner.model.plant import ExtendedPlant


class Needs(NamedTuple):
    """What one campaign needs at the least. Times are in steps."""

    cleaning: int
    is_lengthened: bool = False  # to a wash
    washes_after: range = range(0)  # so many batches, or steps of a run at a rate
    since_wash: int | None = None  # at its end, if that is known


def needs_of(
    plant: ExtendedPlant, campaign: Campaign, cleaning: int, since_wash: int | None
) -> Needs:
    """Where the work `since_wash` is not known, the unit has the benefit of the doubt."""
    cleaning = max(cleaning, 0)
    if (wash := plant.rules.washes.get(campaign.unit)) is None:
        return Needs(cleaning)
    count, length = _pieces(plant, campaign)
    if not count:
        return Needs(cleaning)
    room = (wash.every - (since_wash or 0)) // length
    is_lengthened = room < 1 and cleaning < wash.time
    between_washes = max(wash.every // length, 1)
    if is_lengthened or cleaning >= wash.time:
        cleaning, since_wash, room = max(cleaning, wash.time), 0, between_washes
    washes_after = range(room, count, between_washes)
    if since_wash is not None and washes_after:
        since_wash = (count - washes_after[-1]) * length
    elif since_wash is not None:
        since_wash += count * length
    return Needs(cleaning, is_lengthened, washes_after, since_wash)


def calls_within(
    plant: ExtendedPlant,
    campaign: Campaign,
    needs: Needs,
    clock: WorkingClock,
    with_crew: WorkingClock,
    slack: float,
) -> list[Call]:
    """Each wash may lie wherever the shortest batch times, and the other washes, leave room.

    `clock` counts the unit's working time, and `with_crew` that in which its crew works too.
    """
    task, unit, count = campaign.order, campaign.unit, _pieces(plant, campaign)[0]
    shortest = int(plant.batches[task, unit] * plant.batch_time_min[task, unit])
    steps, marks = plant.rules.washes[unit].time, (0, *needs.washes_after, count)
    # The least work before each of these marks, and after it.
    leads = [shortest * made // count for made in marks]
    rests = [shortest * (count - made) // count for made in marks]

    earliest, time = [], clock.after(campaign.start - slack, int(plant.setup[task, unit]))
    for before, after in pairwise(leads[:-1]):
        earliest.append(clock.after(time, after - before))
        time = with_crew.after(earliest[-1], steps)
    latest, time = [], campaign.end + slack
    for after, before in pairwise(rests[:0:-1]):
        latest.append(clock.before(time, before - after))
        time = with_crew.before(latest[-1], steps)
    return [
        Call(first, unit, last, steps, task, True)
        for first, last in zip(earliest, reversed(latest), strict=True)
    ]


def _pieces(plant: ExtendedPlant, campaign: Campaign) -> tuple[int, int]:
    """Into how many pieces a wash may split it, and the nominal length of each."""
    cell = campaign.order, campaign.unit
    batches, batch_time = int(plant.batches[cell]), int(plant.batch_time[cell])
    return (batch_time, 1) if plant.is_at_a_rate(*cell) else (batches, batch_time)
