"""Which orders a freeze holds at the head of their units."""

from batchsched.milp.problem import Sequences
from batchsched.support.errors import warn
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.task_names import listed_tasks
from batchsched_planner.search.keep.keeping import Kept


def to_freeze(kept: Kept, before: Sequences, present: FixedPlan) -> Sequences:
    """Each unit's orders up to the last that was to start within the freeze. Nothing has been
    prepared for the rest of an order that stopped since the kept schedule was made."""
    if not kept.freeze:
        return ((),) * len(before)
    progress = present.progress
    stopped = {
        part.order for part in progress.parts if (part.end or 0) > kept.starts.get(part.order, 0)
    }
    frozen, starts = [], kept.starts_to_freeze_by(progress.now)
    for sequence in before:
        due_to_start = [starts[order] <= progress.now + kept.freeze for order in sequence]
        count = max((turn + 1 for turn, is_due in enumerate(due_to_start) if is_due), default=0)
        frozen.append(tuple(order for order in sequence[:count] if order not in stopped))
    return tuple(frozen)


def slipped_starts(kept: Kept, frozen: Sequences, plan: FixedPlan) -> dict[int, float]:
    """The old starts of frozen orders that now start after the freeze. Without those, to replan
    the result would thaw them."""
    now = plan.progress.now
    starts, until = kept.starts_to_freeze_by(now), now + (kept.freeze or 0)
    return {
        each.order: starts[each.order]
        for each in plan.planned()
        if each.order in frozen[each.unit] and each.start > until
    }


def behind(first: Sequences, sequences: Sequences) -> Sequences:
    """With these orders at the head of their units."""
    ahead = _orders_in(first)
    rests = (tuple(order for order in each if order not in ahead) for each in sequences)
    return tuple(head + rest for head, rest in zip(first, rests, strict=True))


def _orders_in(sequences: Sequences) -> set[int]:
    return {order for sequence in sequences for order in sequence}


def warn_of_frozen(kept: Kept, wanted: Sequences, frozen: Sequences, plan: FixedPlan) -> None:
    plant, until = plan.plant, plan.progress.now + (kept.freeze or 0)
    if thawed := sorted(_orders_in(wanted) - _orders_in(frozen)):
        names = listed_tasks(plant, thawed)
        warn(f"The freeze could not hold {names}: that would break a rule, such as a deadline.")
    stuck = [
        each.order
        for each in plan.planned()
        if each.order in frozen[each.unit]
        and each.start > until
        and any(start < until < end for start, end in plant.rules.calendar(each.unit).downtime)
    ]
    if stuck:
        warn(
            f"The freeze holds {listed_tasks(plant, stuck)} on a unit that is down. "
            "Shorten the freeze if another unit should take over."
        )
