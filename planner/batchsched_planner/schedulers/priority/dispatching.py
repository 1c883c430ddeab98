"""A priority policy's turn: it takes the best pair of a task and a free unit, again and again."""

from typing import Any

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.compiled import hot, inlined, inner
from batchsched_planner.engine.forecast import expected_ready
from batchsched_planner.engine.known import BEGUN, BLOCKED, NO_TASK, WAITING, Known, assign, is_idle
from batchsched_planner.engine.loop import Futures, Trace, begin_episode, next_turn
from batchsched_planner.engine.plans.queues import waiting_on
from batchsched_planner.engine.run_state import NO_UNIT, calls_its_crew
from batchsched_planner.engine.timing import window_after, worked
from batchsched_planner.model.packed import CLOSES, OPENS, cleaning_of, windows_of
from batchsched_planner.schedulers.guarding.chains import is_in_a_chain, make_room_for
from batchsched_planner.schedulers.guarding.feasible_plan import must_take
from batchsched_planner.schedulers.guarding.guard import allows, copy_guard
from batchsched_planner.schedulers.guarding.room_for_demand import take_in_new_orders
from batchsched_planner.schedulers.priority.plan_outlook import look_along_the_plan
from batchsched_planner.schedulers.priority.priority_memory import Memory
from batchsched_planner.schedulers.priority.rule import Rule
from batchsched_planner.schedulers.priority.scoring import best_task

LOOK_AHEAD = 3.0  # A task becomes a candidate this many typical campaigns before its release.
NOT_SCORED = -1


@hot
def play_scenarios(
    rule: Rule, futures: Futures, origin: Known, known: Known, memory: Memory, trace: Trace
) -> None:
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        memory.totals[0].turn = 0
        play_on(rule, futures, known, memory, trace)


@inner
def play_on(rule: Rule, futures: Futures, known: Known, memory: Memory, trace: Trace) -> None:
    while next_turn(rule.plant, futures, known, trace):
        hear_news(rule, known, memory)
        dispatch(rule, known, memory)


@hot
def take_turn_from_python(rule: Rule, known: Known, memory: Memory) -> None:
    hear_news(rule, known, memory)
    dispatch(rule, known, memory)


@inner
def _begin_memory(rule: Rule, memory: Memory) -> None:
    copy_guard(rule.first_guard, memory.guard)
    totals = memory.totals[0]
    totals.candidates = totals.admitted = 0
    memory.like_tasks[:], memory.barred[:] = 0, 0
    for unit in memory.units:
        unit.load = 0.0
    for task in memory.tasks:
        task.heard_of, task.claimed = False, 0.0
    for task in range(rule.plant.booked):
        _note_due_date(rule, memory, task, rule.plant.tasks[rule.plant.tasks[task].last_task].due)
    for task in rule.traits.by_release:
        memory.tasks[task].heard_of = True
        _add_load(rule, memory, task, 1.0)


@inlined
def hear_news(rule: Rule, known: Known, memory: Memory) -> None:
    if memory.totals[0].turn == 0:
        _begin_memory(rule, memory)
    tasks = rule.plant.tasks
    for task in known.news[: known.clock[0].task_news]:
        of_its_order = last = tasks[task].last_task
        while of_its_order >= 0 and tasks[of_its_order].last_task == last:
            _note_due_date(rule, memory, of_its_order, known.tasks[last].due)
            of_its_order -= 1
        # It has just come, or the last task that it waited for has ended.
        if not memory.tasks[task].heard_of and known.tasks[task].status == WAITING:
            memory.tasks[task].heard_of = True
            _add_load(rule, memory, task, 1.0)
            _admit(rule, memory, task)
            if rule.traits.needs_guard:
                _chain_up(rule, memory, memory.guard.chains)
    if rule.traits.needs_guard:
        take_in_new_orders(rule.plant, known, memory.guard.feasible_plan)


@inlined
def _note_due_date(rule: Rule, memory: Memory, task: int, due: float) -> None:
    """`due` is that of the task's order."""
    plant, traits, noted = rule.plant, rule.traits, memory.tasks[task]
    due = traits.distant_due if due >= NO_DUE_DATE else due
    noted.due = min(due - traits.tasks[task].lead, traits.tasks[task].need)
    for calendar, unit in enumerate(traits.unit_of_calendar):
        memory.worked_by_due[calendar, task] = worked(windows_of(plant, unit), noted.due)


@inlined
def _chain_up(rule: Rule, memory: Memory, chains: Any) -> None:
    """The newest task first: its product may be the only one that a stranded task can follow."""
    if chains is not None:
        for position in range(memory.totals[0].candidates - 1, -1, -1):
            if not is_in_a_chain(chains, memory.candidates[position]):
                make_room_for(rule.plant, chains, memory.candidates[position])


@inner
def dispatch(rule: Rule, known: Known, memory: Memory) -> None:
    """Assign tasks to the units that are free, and set when to take the next turn."""
    _choose(rule, known, memory)
    _keep_multi_stage_work_going(rule, known, memory, memory.guard.feasible_plan)


@inlined
def _keep_multi_stage_work_going(
    rule: Rule, known: Known, memory: Memory, feasible_plan: Any
) -> None:
    """A unit that has chosen nothing may have to keep to the feasible plan. Under a binding plan,
    it calls its crew for a task that is still blocked, as that plan has it."""
    if feasible_plan is not None:
        for unit in range(len(known.units)):
            if not is_idle(known, unit):
                continue
            task = NO_TASK
            if rule.traits.needs_guard:
                task = must_take(rule.plant, known, feasible_plan, unit)
            elif rule.guide.is_binding:
                task = _blocked_head(rule, known, unit)
            if task == NO_TASK:
                continue
            if task in memory.candidates[: memory.totals[0].candidates]:
                _take(rule, known, memory, task, unit)
            else:
                if memory.tasks[task].heard_of:
                    _add_load(rule, memory, task, -1.0)
                assign(rule.plant, known, task, unit)


@inlined
def _blocked_head(rule: Rule, known: Known, unit: int) -> int:
    """The unit's next planned task, if it is blocked and needs the crew. Otherwise NO_TASK."""
    for task in waiting_on(rule.guide.queues, unit):
        if known.tasks[task].status != BEGUN:
            is_blocked = known.tasks[task].status == BLOCKED
            needs_crew = calls_its_crew(rule.plant, known.run_state, task, unit)
            return task if is_blocked and needs_crew else NO_TASK
    return NO_TASK


@inlined
def _choose(rule: Rule, known: Known, memory: Memory) -> None:
    clock, totals, demand_until = known.clock[0], memory.totals[0], rule.plant.demand_until
    clock.wake = demand_until if clock.now < demand_until else np.inf  # The guard relaxes then.
    totals.turn += 1
    any_idle = False
    for unit in range(len(known.units)):
        any_idle |= is_idle(known, unit)
    if not any_idle:
        return
    _admit_nearly_released(rule, known, memory)
    if not totals.candidates:
        return
    for unit in range(len(known.units)):
        _look_at_unit(rule, known, memory, unit)
    _take_stock(rule, known, memory)
    if rule.guide.trust:
        look_along_the_plan(rule, known, memory)
    # If every unit passes, and none is busy, the plant would stand still for good.
    for may_pass in (True, False):
        if _take_best_pairs(rule, known, memory, may_pass):
            return
        if rule.guide.trust and _plan_goes_on_later(rule, known, memory):
            return


@inlined
def _plan_goes_on_later(rule: Rule, known: Known, memory: Memory) -> bool:
    """Whether some unit's next planned task waits for that unit, or for its own release."""
    now = known.clock[0].now
    for unit, queue in enumerate(memory.queues):
        if queue.head != NO_TASK and (
            memory.units[unit].ready > now or _admitted_at(rule, queue.head) > now
        ):
            return True
    return False


@inlined
def _take_best_pairs(rule: Rule, known: Known, memory: Memory, may_pass: bool) -> bool:
    """Returns whether any unit is busy, or waits for a task's release."""
    plant, clock, turn = rule.plant, known.clock[0], memory.totals[0].turn
    any_active, choices = False, 0
    for unit, noted in enumerate(memory.units):
        noted.asking = is_idle(known, unit) and noted.ready <= clock.now
        noted.score, noted.scored_after = np.inf, NOT_SCORED
        any_active |= known.units[unit].running != NO_TASK
        if is_idle(known, unit) and noted.ready > clock.now:
            clock.wake = min(clock.wake, noted.ready)

    while True:
        unit = _keenest_unit(memory)
        if unit == NO_UNIT:
            return any_active
        noted = memory.units[unit]
        if noted.scored_after < choices:  # Another unit has chosen since, so its score is stale.
            noted.best, noted.score = best_task(rule, known, memory, unit, may_pass)
            noted.scored_after, noted.asking = choices, noted.best != NO_TASK
            continue
        # To commit before the cleaning must begin would only forgo news.
        task, last_product = noted.best, known.units[unit].last_product
        commit_at = known.tasks[task].release - cleaning_of(plant, unit, last_product, task)
        commits = commit_at <= clock.now
        if rule.traits.needs_guard and not allows(plant, memory.guard, known, task, unit, commits):
            memory.barred[unit, task], noted.scored_after = turn, NOT_SCORED
            continue
        noted.asking, any_active, choices = False, True, choices + 1
        if commits:
            _take(rule, known, memory, task, unit)
            if rule.guide.trust and not rule.guide.is_binding:  # It may be another unit's next.
                look_along_the_plan(rule, known, memory)
        else:
            memory.tasks[task].claimed, clock.wake = turn, min(clock.wake, commit_at)


@inlined
def _keenest_unit(memory: Memory) -> int:
    """Of the units that still seek a task, the one with the highest score."""
    keenest = NO_UNIT
    for unit, noted in enumerate(memory.units):
        if noted.asking and (keenest == NO_UNIT or noted.score > memory.units[keenest].score):
            keenest = unit
    return keenest


@inlined
def _take(rule: Rule, known: Known, memory: Memory, task: int, unit: int) -> None:
    assign(rule.plant, known, task, unit)
    _look_at_unit(rule, known, memory, unit)
    _add_load(rule, memory, task, -1.0)
    memory.like_tasks[rule.plant.tasks[task].product] -= 1
    totals = memory.totals[0]
    totals.candidates -= 1
    for position in range(totals.candidates):
        if memory.candidates[position] == task:
            memory.candidates[position] = memory.candidates[totals.candidates]


@inlined
def _add_load(rule: Rule, memory: Memory, task: int, sign: float) -> None:
    for unit in range(len(memory.units)):
        mode = rule.traits.modes[unit, task]
        memory.units[unit].load += sign * mode.share * mode.time


@inlined
def _admit(rule: Rule, memory: Memory, task: int) -> None:
    totals = memory.totals[0]
    memory.candidates[totals.candidates] = task
    memory.like_tasks[rule.plant.tasks[task].product] += 1
    totals.candidates += 1


@inlined
def _admit_nearly_released(rule: Rule, known: Known, memory: Memory) -> None:
    clock, totals, by_release = known.clock[0], memory.totals[0], rule.traits.by_release
    while totals.admitted < len(by_release):
        task = by_release[totals.admitted]
        admit_at = _admitted_at(rule, task)
        if admit_at > clock.now:
            clock.wake = min(clock.wake, admit_at)
            return
        if known.tasks[task].status == WAITING:  # The feasible plan may have had it taken already.
            _admit(rule, memory, task)
        totals.admitted += 1


@inlined
def _admitted_at(rule: Rule, task: int) -> float:
    return rule.plant.tasks[task].release - np.floor(LOOK_AHEAD * rule.traits.typical)


@inlined
def _look_at_unit(rule: Rule, known: Known, memory: Memory, unit: int) -> None:
    """When it is expected to be able to work, and its next break after that."""
    noted = memory.units[unit]
    noted.ready, noted.closes, noted.pause = expected_ready(rule.plant, known, unit), np.inf, 0.0
    if rule.traits.has_breaks:
        windows = windows_of(rule.plant, unit)
        window = window_after(windows, noted.ready)
        noted.ready = max(noted.ready, windows[window, OPENS])
        noted.closes = windows[window, CLOSES]
        if window + 1 < len(windows):
            noted.pause = windows[window + 1, OPENS] - noted.closes


@inlined
def _take_stock(rule: Rule, known: Known, memory: Memory) -> None:
    """The features that belong to the whole plant, and each unit's pressure."""
    totals, now, units = memory.totals[0], known.clock[0].now, len(memory.units)
    work, slack, typical = 0.0, 0.0, rule.traits.typical
    for task in memory.candidates[: totals.candidates]:
        least_time = rule.traits.tasks[task].least_time
        work += least_time
        slack += max(memory.tasks[task].due - now - least_time, 0.0)
    totals.backlog = work / units / typical
    totals.tightness = work / (work + units * slack / totals.candidates)

    mean_pressure, totals.makespan = 0.0, now
    for unit, noted in enumerate(memory.units):
        noted.pressure = max(noted.load, 0.0) + noted.ready - now + typical
        mean_pressure += noted.pressure / units
        if known.units[unit].running != NO_TASK:
            totals.makespan = max(totals.makespan, noted.ready)
    for noted in memory.units:
        noted.pressure /= mean_pressure
    totals.makespan = max(totals.makespan, now + mean_pressure - typical)
