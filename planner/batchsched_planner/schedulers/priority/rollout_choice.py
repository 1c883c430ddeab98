"""Trying a priority policy's choice against its next best, in futures drawn for training.

A rollout plays the rest of the episode with the policy alone, on the engine, from what is known.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import hot, inlined, inner, record
from batchsched_planner.engine.forecast import expected_work_left
from batchsched_planner.engine.known import NO_TASK, NOT_COME, Known, copy_known, is_idle
from batchsched_planner.engine.loop import Futures, Trace, begin_episode, episode_cost, set_true_end
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.engine.timing import pausable_work
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import windows_of
from batchsched_planner.schedulers.guarding.chains import is_reserved_task
from batchsched_planner.schedulers.guarding.guard import copy_guard
from batchsched_planner.schedulers.priority.dispatching import dispatch, hear_news, play_on
from batchsched_planner.schedulers.priority.priority_memory import Memory
from batchsched_planner.schedulers.priority.rule import Rule

CLOSE = 1.5  # A choice whose score leads the next best by more than this is not tried.
REFUSAL = record([("unit", "i8"), ("task", "i8")])


@by_reference
class Sandbox(NamedTuple):
    """The memory in which rollouts are played."""

    pool: Futures  # training scenarios
    future: Futures  # one of them, made to go on from the present
    known: Known
    memory: Memory
    trace: Trace
    refusals: Any  # REFUSAL: the choices that are ruled out in this turn, and then the one on trial
    samples: int  # the most futures in which one choice is tried
    first_of_row: IntArray  # (T + 1,) for each spare task, the first of its row of demand


@hot
def choose_by_rollout(
    rule: Rule, known: Known, memory: Memory, sandbox: Sandbox, tries: bool
) -> None:
    """The policy's turn, but without each choice that rollouts show to be worse, if it `tries`."""
    hear_news(rule, known, memory)
    refused, unit = 0, 0
    while tries and unit < len(known.units) and refused < len(sandbox.refusals):
        if is_idle(known, unit) and _better_without(rule, known, memory, sandbox, unit, refused):
            refused += 1
        else:
            unit += 1
    _bar(memory, sandbox, refused)
    dispatch(rule, known, memory)


@inlined
def _better_without(
    rule: Rule, known: Known, memory: Memory, sandbox: Sandbox, unit: int, refused: int
) -> bool:
    """Whether to do without the unit's choice leads after each one of the samples."""
    task, score = _choice(rule, known, memory, sandbox, unit, refused)
    if task == NO_TASK or is_reserved_task(memory.guard.chains, task):
        return False
    sandbox.refusals[refused].unit, sandbox.refusals[refused].task = unit, task
    next_best, next_score = _choice(rule, known, memory, sandbox, unit, refused + 1)
    if next_best != NO_TASK and score - next_score >= CLOSE:
        return False
    saving, samples = 0.0, sandbox.samples
    for sample in range(samples):
        scenario = (int(memory.totals[0].turn) * samples + sample) % len(sandbox.pool.due)
        _go_on_from_now(rule, known, sandbox, scenario)
        saving += _rollout_cost(rule, known, memory, sandbox, refused)
        saving -= _rollout_cost(rule, known, memory, sandbox, refused + 1)
        if saving <= 0:
            return False
    return True


@inner
def _choice(
    rule: Rule, known: Known, memory: Memory, sandbox: Sandbox, unit: int, refused: int
) -> tuple[int, float]:
    """The task that the unit would take now, and its score."""
    copy_known(known, sandbox.known)
    _copy_memory(memory, sandbox, refused)
    dispatch(rule, sandbox.known, sandbox.memory)
    return sandbox.known.units[unit].chosen, sandbox.memory.units[unit].score


@inner
def _rollout_cost(
    rule: Rule, known: Known, memory: Memory, sandbox: Sandbox, refused: int
) -> float:
    plant, future, trace, now = rule.plant, sandbox.future, sandbox.trace, known.clock[0].now
    begin_episode(future, np.int64(0), known, sandbox.known, trace)
    _copy_memory(memory, sandbox, refused)
    for unit in range(len(known.units)):
        if known.units[unit].running != NO_TASK:
            windows, spells = windows_of(plant, unit), future.spells[0, unit]
            left = expected_work_left(plant, known, unit)
            set_true_end(trace, trace.run_state, unit, pausable_work(windows, spells, now, left)[1])
    play_on(rule, future, sandbox.known, sandbox.memory, trace)

    cost = episode_cost(plant, future, trace)
    for task, end in enumerate(trace.end[0]):
        if end == UNFINISHED or 0 < plant.tasks[task].deadline < end:
            cost += plant.stop  # A broken rule must never look cheap.
    return cost


@inner
def _go_on_from_now(rule: Rule, known: Known, sandbox: Sandbox, scenario: int) -> None:
    """Make a scenario of the pool into a future. Breakdowns and arrivals have no memory."""
    pool, future, now = sandbox.pool, sandbox.future, known.clock[0].now
    copy_array(pool.batch_times[scenario], future.batch_times[0])
    for unit in range(len(known.units)):
        drawn = pool.spells[scenario, unit]
        for spell in range(len(drawn)):
            # A unit that is down is at the beginning of its first spell.
            shift = now - drawn[0, 0] if known.units[unit].down else now
            future.spells[0, unit, spell, 0] = drawn[spell, 0] + shift
            future.spells[0, unit, spell, 1] = drawn[spell, 1] + shift

    for task, state in enumerate(known.tasks):
        future.arrival[0, task] = NEVER if state.status == NOT_COME else 0
        future.due[0, task] = state.due
    arrivals = 0
    for position, drawn_task in enumerate(pool.news[scenario]):
        time = pool.news_times[scenario, position]
        if drawn_task < rule.plant.booked or not now < time < NEVER:
            continue
        task = _next_spare_task(sandbox, drawn_task)
        if task != NO_TASK:
            future.arrival[0, task] = future.news_times[0, arrivals] = time
            future.due[0, task], future.news[0, arrivals] = pool.due[scenario, drawn_task], task
            arrivals += 1
    future.news_times[0, arrivals] = NEVER


@inlined
def _next_spare_task(sandbox: Sandbox, like: int) -> int:
    """The first task of the same row of demand that has not come, or NO_TASK."""
    task = row = sandbox.first_of_row[like]
    while sandbox.first_of_row[task] == row:
        if sandbox.future.arrival[0, task] == NEVER:
            return task
        task += 1
    return NO_TASK


@inner
def _copy_memory(memory: Memory, sandbox: Sandbox, refused: int) -> None:
    copy = sandbox.memory
    # Bars are not copied, which would take long. A later turn makes the copy's own ones lapse.
    turn = max(copy.totals[0].turn, memory.totals[0].turn) + 1
    copy_array(memory.tasks, copy.tasks)
    copy_array(memory.units, copy.units)
    copy_array(memory.totals, copy.totals)
    copy_array(memory.candidates, copy.candidates)
    copy_array(memory.like_tasks, copy.like_tasks)
    copy_guard(memory.guard, copy.guard)
    copy_array(memory.worked_by_due.flat, copy.worked_by_due.flat)
    copy.totals[0].turn = turn
    _bar(copy, sandbox, refused)


@inlined
def _bar(memory: Memory, sandbox: Sandbox, refused: int) -> None:
    """Rule out the first of the refusals in the turn to come."""
    for refusal in sandbox.refusals[:refused]:
        memory.barred[refusal.unit, refusal.task] = memory.totals[0].turn + 1
