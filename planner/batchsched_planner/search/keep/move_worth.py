"""What the moves from a kept schedule gain together, and what made them necessary."""

import math
from collections.abc import Sequence
from dataclasses import replace

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.deadline_margins import misses_allowed
from batchsched_planner.model.task_names import quoted_task
from batchsched_planner.search.result import Move


def worth_of(
    moves: Sequence[Move], as_it_stood: FixedPlan, schedule: FixedPlan, beta: float
) -> tuple[float | None, str | None]:
    """The gain in the test scenarios, and a sentence if a rule or a deadline needed moves.
    There is no gain to state over a schedule that breaks a rule."""
    if broken := _on_the_wrong_unit(moves, schedule) or _broken_rules(as_it_stood):
        return None, f"The kept schedule would break a rule: {broken[0]}"
    gain = as_it_stood.tested.cvar(beta) - schedule.tested.cvar(beta)
    return gain, _deadline_made_safer(as_it_stood, schedule)


def _on_the_wrong_unit(moves: Sequence[Move], schedule: FixedPlan) -> list[str]:
    plant = schedule.plant_left
    return [
        f'order {quoted_task(plant, move.order)} is on "{plant.units[move.old_unit]}", '
        "which has no recipe for it or is not its unit."
        for move in moves
        if not plant.can_make[move.order, move.old_unit]
    ]


def _broken_rules(kept: FixedPlan) -> list[str]:
    """By the plant's own hard times, and not by those to which a best effort has put them off."""
    if not kept.broken_rules():
        return []
    given_up = tuple(each._replace(time=math.inf) for each in kept.progress.lost)
    excused, strict = (
        replace(kept, progress=replace(kept.progress, lost=lost)) for lost in (given_up, ())
    )
    return excused.broken_rules() or strict.broken_rules()


def _deadline_made_safer(kept: FixedPlan, schedule: FixedPlan) -> str | None:
    before, after = kept.tested.chance_past_deadline, schedule.tested.chance_past_deadline
    allowed = misses_allowed(schedule.plant)
    safer = [name for name, chance in before.items() if chance > max(allowed, after[name])]
    if not safer:
        return None
    name = max(safer, key=lambda name: before[name] - after[name])
    return (
        f'The chance that "{name}" misses its deadline falls from {before[name]:.1%} '
        f"to {after[name]:.1%}."
    )
