"""What would come of following the plan from now on, and how a choice compares with that.

Times are expected ones, and are counted in a unit's working steps from now. Costs are counted in
steps of delay to an order of mean weight.
"""

import numpy as np

from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.known import BEGUN, NO_TASK, Known
from batchsched_planner.engine.plans.queues import waiting_on
from batchsched_planner.engine.run_state import NO_UNIT
from batchsched_planner.engine.timing import worked
from batchsched_planner.model.packed import cleaning_of, windows_of
from batchsched_planner.schedulers.priority.features import PlanFeatures
from batchsched_planner.schedulers.priority.priority_memory import RIVALS, Memory
from batchsched_planner.schedulers.priority.rule import DispatchOption, Rule, up_to


@inner
def look_along_the_plan(rule: Rule, known: Known, memory: Memory) -> None:
    """Time what is left of each unit's queue."""
    totals = memory.totals[0]
    totals.longest_queue = totals.next_longest_queue = 0.0
    for unit in range(len(memory.units)):
        _time_queue(rule, known, memory, unit)
        length = memory.queues[unit].length
        totals.next_longest_queue = max(
            totals.next_longest_queue, min(length, totals.longest_queue)
        )
        totals.longest_queue = max(totals.longest_queue, length)


@inlined
def _time_queue(rule: Rule, known: Known, memory: Memory, unit: int) -> None:
    plant, traits, queue = rule.plant, rule.traits, memory.queues[unit]
    windows, now = windows_of(plant, unit), known.clock[0].now
    worked_by_now, product = worked(windows, now), known.units[unit].last_product
    time = worked(windows, memory.units[unit].ready) - worked_by_now
    queue.head, queue.late_weight, before = NO_TASK, 0.0, NO_TASK
    for task in waiting_on(rule.guide.queues, unit):
        if known.tasks[task].status == BEGUN:
            continue
        place, began = memory.places[task], time
        place.cleaning = _cleaning(rule, unit, product, task)
        time += place.cleaning
        if known.tasks[task].release > now + time:
            time = max(time, worked(windows, known.tasks[task].release) - worked_by_now)
        place.start = time
        time += traits.modes[unit, task].time
        slack = memory.worked_by_due[traits.calendar_of[unit], task] - worked_by_now - time
        place.tardiness, place.late_weight_before = max(-slack, 0.0), queue.late_weight
        # The further off an order is, the less sure it is on which side of its due date it ends.
        chance_late = 0.5 - 0.5 * slack / (abs(slack) + 0.3 * traits.typical + 0.05 * time)
        queue.late_weight += traits.tasks[task].weight * chance_late
        place.late_weight_through, place.cleaning_saved = queue.late_weight, place.cleaning
        place.product_before = product
        if before == NO_TASK:
            queue.head, queue.idle = task, place.start - place.cleaning - began
        else:
            skipping = _cleaning(rule, unit, memory.places[before].product_before, task)
            memory.places[before].cleaning_saved += place.cleaning - skipping
        before, product = task, plant.tasks[task].product
    queue.length = time


@inlined
def plan_features(rule: Rule, known: Known, memory: Memory, option: DispatchOption) -> PlanFeatures:
    task, per_typical = option.task, rule.traits.per_typical
    planned_unit, place = rule.guide.unit_of[task], memory.places[task]
    is_planned, is_next = planned_unit != NO_UNIT, memory.queues[option.unit].head == np.int64(task)
    change = early = lateness_saved = 0.0
    if not is_next:
        change = _cost_of_putting_first(rule, known, memory, option) * per_typical
    if is_planned and not is_next:
        early = up_to(2.0, place.start * per_typical)
        lateness_saved = _lateness_saved(rule, known, memory, option) * per_typical
    change -= lateness_saved
    return PlanFeatures(
        next_here=np.float64(is_next),
        out_of_turn=np.float64(planned_unit == option.unit and not is_next),
        other_unit=np.float64(is_planned and planned_unit != option.unit),
        not_planned=np.float64(not is_planned),
        early=early,
        late_as_planned=up_to(1.0, max(lateness_saved, 0.0)),
        dearer_than_planned=up_to(1.0, max(change, 0.0)),
        cheaper_than_planned=up_to(1.0, max(-change, 0.0)),
        cleaner_elsewhere=0.0 if is_next else _cleaner_elsewhere(rule, known, option),
    )


@inlined
def _lateness_saved(rule: Rule, known: Known, memory: Memory, option: DispatchOption) -> float:
    """Of the task itself, against its place in the plan."""
    task, end = option.task, option.earliest_start + option.time * rule.traits.typical
    tardiness = max(end - memory.tasks[task].due, 0.0)
    return rule.traits.tasks[task].weight * (memory.places[task].tardiness - tardiness)


@inlined
def _cost_of_putting_first(
    rule: Rule, known: Known, memory: Memory, option: DispatchOption
) -> float:
    """To the other tasks, the cleaning and the makespan. Each delay is priced at the margin."""
    traits, task, unit, totals = rule.traits, option.task, option.unit, memory.totals[0]
    queue, place, planned_unit = memory.queues[unit], memory.places[task], rule.guide.unit_of[task]
    cleaning = np.float64(option.cleaning_steps)
    added = option.earliest_start - known.clock[0].now + traits.modes[unit, task].time
    if queue.head != NO_TASK:
        more = _cleaning(rule, unit, rule.plant.tasks[task].product, queue.head)
        more -= memory.places[queue.head].cleaning
        cleaning, added = cleaning + more, max(added + more - queue.idle, 0.0)
    cost, makespan = added * queue.late_weight, max(totals.longest_queue, queue.length + added)
    if planned_unit != NO_UNIT:
        left = memory.queues[planned_unit]
        freed = traits.modes[planned_unit, task].time + place.cleaning_saved
        cleaning -= place.cleaning_saved
        cost -= freed * (left.late_weight - place.late_weight_through)
        others = totals.longest_queue
        if left.length == others:
            others = totals.next_longest_queue
        if planned_unit == unit:
            cost -= added * (place.late_weight_through - place.late_weight_before)
            makespan = max(others, queue.length + added - freed)
        else:
            makespan = max(others, queue.length + added, left.length - freed)
    cost += traits.makespan_weight * (makespan - totals.longest_queue)
    return cost + traits.cleaning_weight * cleaning


@inlined
def _cleaner_elsewhere(rule: Rule, known: Known, option: DispatchOption) -> float:
    """From 0 to 1, by the price of the cleaning that another unit would spare the task."""
    least = np.float64(option.cleaning_steps)
    if not least * rule.traits.cleaning_weight:
        return 0.0
    for rank in range(RIVALS):
        rival = rule.traits.tasks[option.task].rivals[rank]
        if rival != NO_UNIT:
            product = known.units[index(rival)].last_product
            steps = cleaning_of(rule.plant, index(rival), product, option.task)
            least = min(least, steps) if steps >= 0 else least
    price = rule.traits.cleaning_weight * (option.cleaning_steps - least)
    return up_to(1.0, price * rule.traits.per_typical)


@inlined
def _cleaning(rule: Rule, unit: int, product_before: int, task: int) -> float:
    """Where the sequence is forbidden, a typical campaign must come in between."""
    steps = cleaning_of(rule.plant, unit, product_before, task)
    return np.float64(steps) if steps >= 0 else rule.traits.typical
