"""The score of a waiting task on a free unit: a weighted sum of the features in `features.py`."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import index, inlined
from batchsched_planner.engine.known import NO_TASK, Known, may_clean_from
from batchsched_planner.engine.run_state import NO_UNIT
from batchsched_planner.engine.timing import worked
from batchsched_planner.model.packed import cleaning_of, windows_of
from batchsched_planner.schedulers.guarding.chains import first_in_chain, is_reserved_task
from batchsched_planner.schedulers.priority.features import (
    ATCS_AT,
    CLEANING_AT,
    PASS_AT,
    PLAN,
    PLANT_AT,
    UNIT_AT,
    URGENCY_AT,
    AtcsFeatures,
    CleaningFeatures,
    PassFeatures,
    PlanFeatures,
    PlantFeatures,
    UnitFeatures,
    UrgencyFeatures,
)
from batchsched_planner.schedulers.priority.plan_outlook import plan_features
from batchsched_planner.schedulers.priority.priority_memory import RIVALS, Memory
from batchsched_planner.schedulers.priority.rule import DispatchOption, Rule, up_to

NOT_LOOKED_AT = PlanFeatures(*[0.0] * PLAN)


class Comparison(NamedTuple):
    """An option against the task's other units, in typical campaigns."""

    regret: float  # how much sooner another unit would end it; below 0 if none would
    lateness_saved: float
    dearer: float  # than on the cheapest other unit, at the units' loads
    longer: float  # the makespan would be
    lost_to_a_break: float


@inlined
def best_task(rule: Rule, known: Known, memory: Memory, unit: int, may_pass: bool) -> Any:
    """The candidate with the highest score that the unit may take, or NO_TASK; and that score."""
    plant, traits, weights = rule.plant, rule.traits, rule.weights
    state, totals, now = known.units[unit], memory.totals[0], known.clock[0].now
    windows, per_typical = windows_of(plant, unit), traits.per_typical
    worked_by_now = worked(windows, now)
    worked_by_due = memory.worked_by_due[traits.calendar_of[unit]]
    idled = worked_by_now - worked(windows, may_clean_from(plant, known, unit))
    next_reserved = first_in_chain(plant, memory.guard.chains, unit)
    keeps_to_plan, next_planned = may_pass and rule.guide.is_binding, memory.queues[unit].head
    # If the guard has refused the next planned task, a reserved one must not wait behind it.
    is_held_up = keeps_to_plan and next_planned != NO_TASK
    is_held_up = is_held_up and memory.barred[unit, next_planned] == totals.turn

    best, highest = NO_TASK, -np.inf
    for position in range(totals.candidates):
        candidate = memory.candidates[position]
        task = index(candidate)
        mode = traits.modes[unit, task]
        if mode.time == 0 or memory.tasks[task].claimed == totals.turn:
            continue
        if memory.barred[unit, task] == totals.turn:
            continue
        steps = cleaning_of(plant, unit, state.last_product, task)
        is_reserved = is_reserved_task(memory.guard.chains, candidate)
        if steps < 0 or (is_reserved and candidate != next_reserved):
            continue
        is_bound = keeps_to_plan and rule.guide.unit_of[task] != NO_UNIT
        if is_bound and candidate != next_planned and not (is_reserved and is_held_up):
            continue

        cleaning_left = max(steps - min(idled, now - known.tasks[task].arrival), 0.0)
        delay = max(cleaning_left, known.tasks[task].release - now)
        features = AtcsFeatures(
            log_weight=traits.tasks[task].log_weight,
            log_time=np.float64(mode.log_time),
            slack=max(worked_by_due[task] - worked_by_now - delay - mode.time, 0.0) * per_typical,
            cleaning=cleaning_left * per_typical,
            wait=(delay - cleaning_left) * per_typical,
            log_slowness=np.float64(mode.log_slowness),
        )
        option = DispatchOption(task, unit, steps, now + delay, mode.time * per_typical, features)
        score = _weighted_sum(weights, ATCS_AT, features)
        if rule.is_atcs and score <= highest:
            continue
        comparison = _compare(rule, known, memory, option)
        plan = plan_features(rule, known, memory, option) if rule.guide.trust else NOT_LOOKED_AT
        if not rule.is_atcs:
            score = _full_score(rule, memory, option, comparison, plan)
        if score > highest and not (
            may_pass
            and not (is_reserved or is_bound)
            and _passes(rule, memory, option, comparison, plan)
        ):
            best, highest = candidate, score
    return best, highest


@inlined
def _full_score(
    rule: Rule, memory: Memory, option: DispatchOption, comparison: Comparison, plan: PlanFeatures
) -> float:
    """The score of ATCS, with the learned policy's other features added."""
    weights = rule.weights
    score = _weighted_sum(weights, ATCS_AT, option.features)
    score += _weighted_sum(weights, URGENCY_AT, _urgency(memory, option))
    score += _weighted_sum(weights, CLEANING_AT, _cleaning(rule, memory, option))
    score += _weighted_sum(weights, UNIT_AT, _choice_of_unit(rule, option, comparison))
    score += _weighted_sum(weights, PLANT_AT, _plant(rule, memory, option, comparison))
    if rule.guide.trust:
        score += rule.guide.trust * _weighted_sum(rule.guide.weights, 0, plan)
    return score


@inlined
def _compare(rule: Rule, known: Known, memory: Memory, option: DispatchOption) -> Comparison:
    task, unit, per_typical = option.task, option.unit, rule.traits.per_typical
    here, time, due = memory.units[unit], rule.traits.modes[unit, task].time, memory.tasks[task].due
    end, lost = option.earliest_start + time, 0.0
    if end > here.closes:
        mode = rule.plant.modes[task, unit]
        if mode.unbroken and not rule.is_atcs:  # The last batch to fit leaves a gap.
            lost = max(here.closes - option.earliest_start - mode.setup, 0.0) % mode.unbroken
        end += here.pause + lost
    soonest, cheapest = _elsewhere(rule, known, memory, task, unit)
    saved = _within(2.0, (max(soonest - due, 0.0) - max(end - due, 0.0)) * per_typical)
    beyond_makespan = max(end - memory.totals[0].makespan, 0.0) * per_typical
    return Comparison(
        regret=_within(3.0, (end - soonest) * per_typical),
        lateness_saved=saved * min(rule.traits.tasks[task].weight, 3.0),
        dearer=min(max((time * here.pressure - cheapest) * per_typical, -1.0), 2.0),
        longer=rule.traits.makespan_weight * min(beyond_makespan, 2.0),
        lost_to_a_break=lost * per_typical,
    )


@inlined
def _elsewhere(
    rule: Rule, known: Known, memory: Memory, task: int, unit: int
) -> tuple[float, float]:
    """On its fastest other units: the task's soonest end, and its least time at their loads."""
    soonest, cheapest, release = np.inf, np.inf, known.tasks[task].release
    for rank in range(RIVALS):
        rival = rule.traits.tasks[task].rivals[rank]
        if rival < 0 or rival == unit:  # The first is NO_UNIT.
            continue
        there, time = memory.units[index(rival)], rule.traits.modes[index(rival), task].time
        last_product = known.units[index(rival)].last_product
        cleaning = cleaning_of(rule.plant, index(rival), last_product, task)
        # Where the sequence is forbidden, a typical campaign must come in between.
        start = max(there.ready + (cleaning if cleaning >= 0 else rule.traits.typical), release)
        end = start + time
        soonest = min(soonest, end + there.pause if end > there.closes else end)
        cheapest = min(cheapest, time * there.pressure)
    return soonest, cheapest


@inlined
def _urgency(memory: Memory, option: DispatchOption) -> UrgencyFeatures:
    basic, near_slack = option.features, up_to(1.0, option.features.slack)
    return UrgencyFeatures(
        near_slack=near_slack,
        far_slack=up_to(5.0, basic.slack),
        slack_against_backlog=up_to(memory.totals[0].backlog + 0.1, basic.slack),
        weight_if_urgent=(1 - near_slack) * basic.log_weight,
        time_if_urgent=(1 - near_slack) * basic.log_time,
    )


@inlined
def _cleaning(rule: Rule, memory: Memory, option: DispatchOption) -> CleaningFeatures:
    any_cleaning = np.float64(option.cleaning_steps > 0)
    others_alike = memory.like_tasks[index(rule.plant.tasks[option.task].product)] - 1.0
    return CleaningFeatures(
        cleaning_share=up_to(option.time, option.features.cleaning),
        any_cleaning=any_cleaning,
        hard_to_reach=rule.traits.tasks[option.task].hard_to_reach,
        hard_to_leave=rule.traits.tasks[option.task].hard_to_leave,
        like_tasks_after_cleaning=any_cleaning * up_to(2.0, others_alike),
    )


@inlined
def _choice_of_unit(rule: Rule, option: DispatchOption, comparison: Comparison) -> UnitFeatures:
    return UnitFeatures(
        scarcity=rule.traits.tasks[option.task].scarcity,
        sooner_elsewhere=max(comparison.regret, 0.0),
        sooner_here=max(-comparison.regret, 0.0),
        lateness_saved=comparison.lateness_saved,
        dearer_here=max(comparison.dearer, 0.0),
        cheaper_here=max(-comparison.dearer, 0.0),
        lost_to_a_break=comparison.lost_to_a_break,
    )


@inlined
def _plant(
    rule: Rule, memory: Memory, option: DispatchOption, comparison: Comparison
) -> PlantFeatures:
    traits, totals, basic = rule.traits, memory.totals[0], option.features
    few_left = 1 - up_to(2.0, totals.backlog)
    return PlantFeatures(
        lengthens_makespan=comparison.longer,
        time_with_few_left=traits.makespan_weight * few_left * option.time,
        cleaning_if_tight=totals.tightness * basic.cleaning,
        slowness_if_tight=totals.tightness * basic.log_slowness,
        wait_if_tight=totals.tightness * basic.wait,
        cleaning_price=traits.cleaning_weight * option.cleaning_steps * traits.per_typical,
    )


@inlined
def _passes(
    rule: Rule, memory: Memory, option: DispatchOption, comparison: Comparison, plan: PlanFeatures
) -> bool:
    """Whether the unit leaves the task. Another unit must be faster, end it sooner or need less
    cleaning, or the plan must have another place for it."""
    has_better_unit = option.features.log_slowness > 0 or comparison.regret > 0
    if not (has_better_unit or plan.other_unit or plan.out_of_turn or plan.cleaner_elsewhere):
        return False
    features = PassFeatures(
        always=1.0,
        log_slowness=option.features.log_slowness,
        sooner_elsewhere=comparison.regret,
        lateness_saved=comparison.lateness_saved,
        far_slack=up_to(5.0, option.features.slack),
        cleaning=option.features.cleaning,
        dearer_here=comparison.dearer,
        tightness=memory.totals[0].tightness,
        lengthens_makespan=comparison.longer,
    )
    total = _weighted_sum(rule.weights, PASS_AT, features)
    if rule.guide.trust:
        total += rule.guide.trust * _weighted_sum(rule.guide.weights, PLAN, plan)
    return total > 0


@inlined
def _weighted_sum(weights: FloatArray, first: int, features: Any) -> float:
    total = 0.0
    for position in range(len(features)):
        total += weights[index(first + position)] * features[position]
    return total


@inlined
def _within(limit: float, value: float) -> float:
    return min(max(value, -limit), limit)
