"""Which deadlines a freeze puts at risk, and how short it would have to be to lift that risk."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import replace

from batchsched.milp.problem import Sequences
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.deadline_margins import misses_allowed
from batchsched_planner.model.task_names import listed_tasks
from batchsched_planner.model.wording import length_text
from batchsched_planner.search.hard_times.deadlines import AS_SAFE, DeadlineTrial, as_safe_as_any
from batchsched_planner.search.keep.freezing import behind


def risks_of_freeze(
    held: FixedPlan,
    free: FixedPlan,
    frozen: Sequences,
    starts: Mapping[int, float],
    tried: Callable[[FixedPlan], DeadlineTrial],
) -> dict[int, str]:
    """A clause for each order whose deadline is at risk under the freeze, and safer without it.

    `held` keeps the `frozen` orders, which were to begin at `starts`. `free` need not keep them.
    """

    def is_as_safe_as_free(schedule: FixedPlan) -> bool:
        if schedule.broken_rules():
            return False
        trial = tried(schedule)
        return any(each is trial for each in as_safe_as_any([trial, tried(free)]))

    def frozen_until(time: float) -> FixedPlan:
        heads = tuple(tuple(order for order in each if starts[order] < time) for each in frozen)
        return replace(free, sequences=behind(heads, free.sequences))

    if free.broken_rules() or is_as_safe_as_free(held):
        return {}
    plant, now = held.plant, held.progress.now
    times = sorted({starts[order] for each in frozen for order in each if starts[order] > now})
    safe = bisect_left(times, True, key=lambda time: not is_as_safe_as_free(frozen_until(time)))
    safer, cure = free, "without --freeze"
    if safe:
        safer = frozen_until(times[safe - 1])
        cure = f"with a --freeze of less than {length_text(plant, times[safe - 1] - now)}"
    in_the_way = [
        order
        for head, sequence in zip(frozen, safer.sequences, strict=True)
        for turn, order in enumerate(head)
        if order not in sequence[turn : turn + 1]
    ]
    if not in_the_way:
        return {}

    allowed, risks = misses_allowed(plant), {}
    for order in tried(held).at_risk:
        before, after = (
            each.tested.chance_past_deadline[plant.orders[order]] for each in (held, safer)
        )
        if after < before - AS_SAFE:
            risks[order] = (
                f"the freeze holds {listed_tasks(plant, in_the_way)} in place, and {cure} the "
                f"risk to this deadline can fall to {after:.1%}"
                + (", which is still above the limit" if after > allowed else "")
            )
    return risks
