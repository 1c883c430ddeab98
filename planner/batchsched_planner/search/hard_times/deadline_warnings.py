"""Telling the planner which deadlines are not as sure as was asked."""

import math
from collections.abc import Sequence

from batchsched.support.errors import warn
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.deadline_margins import (
    FEWEST_MISSES,
    has_no_longest_time,
    misses_allowed,
)
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted

MOST_WARNINGS = 10
MISSES_TO_SEE = 5  # Scenarios can test a chance only if it allows this many misses.


def warn_of_deadlines(schedule: FixedPlan, evaluations: Sequence[ExtendedEvaluation]) -> None:
    """By all the evaluations together. The first is the one whose figures the planner sees."""
    if not evaluations:
        return
    plant, allowed = schedule.plant, misses_allowed(schedule.plant)
    if has_no_longest_time(plant) and 1 - plant.rules.deadline_chance < FEWEST_MISSES - 1e-9:
        warn(
            "This plant's times have no upper bound, so no deadline is certain. "
            f"deadline_chance was taken as {1 - FEWEST_MISSES:g}."
        )
    begun = {plant.orders[work.order]: work for work in schedule.progress.work}
    lost = {plant.orders[each.order] for each in schedule.missed() if each.kind == "deadline"}
    frozen = {plant.orders[order]: clause for order, clause in schedule.freeze_risks.items()}
    chances = [evaluation.chance_past_deadline for evaluation in evaluations]
    counts = [len(evaluation.feasible) for evaluation in evaluations]
    misses = {
        name: sum(each[name] * count for each, count in zip(chances, counts, strict=True))
        / sum(counts)
        for name in chances[0]
        if name not in lost and (name not in begun or begun[name].end is None)
    }
    at_risk = [name for name in misses if max(misses[name], chances[0][name]) > allowed]
    at_risk.sort(key=lambda name: -misses[name])
    for name in at_risk[:MOST_WARNINGS]:
        shown = f'Order "{name}" misses its deadline in {chances[0][name]:.1%} '
        shown += f"of {counted(counts[0], 'scenario')}"
        if len(counts) > 1:
            shown += f", and in {misses[name]:.1%} of {sum(counts):,}"
        if misses[name] <= allowed:
            warn(f"{shown}. So it is within the limit of {allowed:.1%}, but near it.")
            continue
        cure = "Move the deadline, allow another unit, or lower deadline_chance."
        if name in begun:
            cure = "It has begun, so no schedule can help it."
        elif name in frozen:
            cure = f"That is because {frozen[name]}."
        warn(f"{shown}. So its chance is {1 - misses[name]:.1%}, and not {1 - allowed:.1%}. {cure}")
    if len(at_risk) > MOST_WARNINGS:
        rest = len(at_risk) - MOST_WARNINGS
        who = counted(rest, "more order misses its deadline", "more orders miss their deadlines")
        warn(f"{who} too often.")


def warn_of_missed_times(schedule: FixedPlan) -> None:
    """Each hard time that a best effort misses, and by how much."""
    for lost in schedule.missed():
        warn(f"Order {lost.in_words(schedule.plant)}.")


def warn_of_too_few(plant: ExtendedPlant, scenarios: int) -> None:
    needed = math.ceil(MISSES_TO_SEE / max(misses_allowed(plant), FEWEST_MISSES))
    if scenarios < needed:
        warn(
            f"Too few scenarios were given to show a deadline_chance of "
            f"{plant.rules.deadline_chance:g}. Give at least {needed:,}, and not {scenarios:,}."
        )
