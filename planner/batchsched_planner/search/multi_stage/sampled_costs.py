"""What a plan costs over scenarios: the mean or the CVaR, and the risk to its deadlines.

Without crews and breaks, all scenarios are timed side by side, which the processor does several at
a time. With them, `scenario_timer.py` takes the scenarios in turn.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import ENDING, FREE, copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import tasks_before
from batchsched_planner.search.annealing.sampled_times import mean_of_the_worst
from batchsched_planner.search.multi_stage.blurred_costs import NEVER, Blurring, new_blurring
from batchsched_planner.search.multi_stage.costs import Score, TimingCache
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.scenario_timer import SCENARIO_EFFORT, time_scenario
from batchsched_planner.search.multi_stage.stints import lay_out

SIDE_BY_SIDE = 20  # Timing a task in this many scenarios counts as one unit of effort.
RISK_PER_MISS = 10.0  # for the whole share of the scenarios


@by_reference
class ScenarioSheet(NamedTuple):
    """One walker's room for up to S scenarios."""

    ends: Any  # (T, S)
    costs: Any  # (S,)
    makespans: Any  # (S,)
    misses: FloatArray  # (n,) the share of the scenarios in which each deadline was missed
    blurring: Blurring | None  # only among crews and breaks


def new_sheet(network: TaskNetwork, scenarios: int) -> ScenarioSheet:
    ends = np.zeros((len(network.options), scenarios), np.float32)
    costs, makespans = np.zeros((2, scenarios), np.float32)
    blurring = new_blurring(network, scenarios) if network.needs_engine else None
    return ScenarioSheet(ends, costs, makespans, np.zeros(len(ends)), blurring)


@inner
def sampled_score(
    network: TaskNetwork,
    draws: Draws,
    plan: ListedPlan,
    timing_cache: TimingCache,
    sheet: ScenarioSheet,
    known: Score,
    changed_from: int,
) -> Score:
    """Call it just after `known_score`, whose result is `known`, and whose faults stand."""
    if network.needs_engine:
        _time_in_turn(network, draws, plan, sheet.blurring, sheet.ends)
        timing_cache.effort[0] += draws.size * SCENARIO_EFFORT * len(plan.listed)
    else:
        _time_side_by_side(network, draws, plan, timing_cache, sheet, changed_from)
    plant, size, first = network.plant, draws.size, draws.first
    costs, makespans, risk = sheet.costs[:size], sheet.makespans[:size], 0.0
    for each in range(size):
        costs[each], makespans[each] = draws.sunk[first + each], network.least_makespan
    for unit in range(len(timing_cache.units)):
        run = network.origin.runs[unit]
        if run.phase == ENDING:
            wait = np.float32(network.options[run.task, unit].wait_after)
            _raise_to(makespans, draws.last_end[unit, first : first + size], wait)
    for task in plan.listed:
        if plant.tasks[task].last_task == task:
            wait = np.float32(network.options[task, plan.unit_of[task]].wait_after)
            ends, row = sheet.ends[task, :size], draws.row_of[task]
            due, weight = draws.due[row, first : first + size], np.float32(plant.tasks[task].weight)
            for each in range(size):
                costs[each] += weight * max(ends[each] + wait - due[each], np.float32(0))
            _raise_to(makespans, ends, wait)
            if draws.promises[row].deadline < np.inf:
                sheet.misses[row], more = _risk(network, draws.promises[row], ends, wait)
                risk += more
            timing_cache.effort[0] += size / SIDE_BY_SIDE
    total, weight = 0.0, np.float32(plant.makespan_weight)
    for each in range(size):
        costs[each] += weight * makespans[each]
        total += costs[each]
    cost = total / size
    if draws.beta < 1:
        cost = mean_of_the_worst(costs, makespans, draws.beta)
        timing_cache.effort[0] += size
    timing_cache.effort[0] += size / 4
    cost += plant.cleaning_weight * known.cleaning
    return Score(known.faults, risk, cost, known.cleaning, known.mean_end)


@inlined
def _raise_to(times: Any, others: Any, later_by: Any) -> None:
    for each in range(len(times)):
        times[each] = max(times[each], others[each] + later_by)


@inlined
def _risk(network: TaskNetwork, promise: Any, ends: Any, wait: Any) -> tuple[float, float]:
    """The share of misses, and the risk: by how much that is too many. Where all miss, their delay
    shows the way."""
    latest, misses = np.float32(promise.deadline - wait + 1e-3), 0
    for each in range(len(ends)):
        misses += ends[each] > latest
    excess = misses / len(ends) - promise.misses
    if excess <= 0:
        return misses / len(ends), 0.0
    delay = 0.0
    for each in range(len(ends)):
        delay += max(ends[each] - latest, 0)
    risk = RISK_PER_MISS * excess + 0.1 * delay / len(ends) / network.typical_duration
    return misses / len(ends), risk


@inlined
def _time_side_by_side(
    network: TaskNetwork,
    draws: Draws,
    plan: ListedPlan,
    timing_cache: TimingCache,
    sheet: ScenarioSheet,
    changed_from: int,
) -> None:
    plant, size, first = network.plant, draws.size, draws.first
    for unit in range(0 if changed_from else len(timing_cache.units)):
        run = network.origin.runs[unit]
        if run.phase != FREE:  # Planned tasks wait for its task as they do for each other.
            copy_array(draws.last_end[unit, first : first + size], sheet.ends[run.task])
    for place in range(changed_from, len(plan.listed)):
        task = index(plan.listed[place])
        unit, timed = index(plan.unit_of[task]), timing_cache.timed[task]
        option, ends = network.options[task, unit], sheet.ends[task, :size]
        free = draws.last_end[unit, first : first + size]
        if timed.ahead != NO_TASK:
            free = sheet.ends[timed.ahead, :size]
        clean_for_it = network.origin.tasks[task].arrival + timed.cleaning
        earliest, cleaning = np.float32(max(option.earliest, clean_for_it)), timed.cleaning
        for each in range(size):
            ends[each] = max(free[each] + cleaning, earliest)
        for other in tasks_before(plant, task):
            # `earliest` allows for those that have ended.
            if timing_cache.timed[other].completion > -np.inf:
                wait = np.float32(network.options[other, plan.unit_of[other]].wait_after)
                _raise_to(ends, sheet.ends[other, :size], wait)
        durations, washing = draws.duration[option.campaign, first : first + size], timed.washing
        for each in range(size):
            ends[each] += durations[each] + washing
    timing_cache.effort[0] += (len(plan.listed) - changed_from) * (2 + size / SIDE_BY_SIDE)


@inlined
def _time_in_turn(
    network: TaskNetwork, draws: Draws, plan: ListedPlan, blurring: Blurring | None, ends: Any
) -> None:
    if blurring is None:
        return
    timer = blurring.timer
    lay_out(network, plan, timer)
    for each in range(draws.size):
        time_scenario(network, draws, draws.first + each, plan, timer)
        for task in timer.last_tasks:
            if task == NO_TASK:
                break
            wait = network.options[task, plan.unit_of[task]].wait_after
            ends[task, each] = min(timer.completion[task], NEVER) - wait
