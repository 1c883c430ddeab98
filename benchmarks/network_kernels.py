"""The compiled part of `network_policy.py`: a network inside a priority policy, and its teacher.

To import this replaces two functions of `scoring.py`, so no other priority policy can be compiled
in the same process. Everything else, such as the guard and the plan, is that of `learned`.
"""

from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import hot, inlined
from batchsched.tool.engine.floor import copy_array
from batchsched.tool.engine.known import NO_TASK, Known
from batchsched.tool.engine.loop import Futures, Trace, begin_episode, next_turn
from batchsched.tool.model.packed import PackedPlant
from batchsched.tool.schedulers import scoring
from batchsched.tool.schedulers.dispatching import begin_memory, hear_news, play_on
from batchsched.tool.schedulers.features import (
    ATCS_AT,
    CLEANING_AT,
    PLAN,
    PLANT_AT,
    SCORE,
    UNIT_AT,
    URGENCY_AT,
    PlanFeatures,
)
from batchsched.tool.schedulers.guard import Guard
from batchsched.tool.schedulers.priority_memory import Memory, Traits
from batchsched.tool.schedulers.rollout_choice import (
    Sandbox,
    _choice,
    _dispatch,
    _go_on_from_now,
    _rollout_cost,
)
from batchsched.tool.schedulers.rule import Guide, Option
from batchsched.tool.schedulers.scoring import Comparison

# An option's row holds the network's inputs, the two sums of `learned`, and one of the outputs.
PLAN_AT, TIGHTNESS = len(SCORE), len(SCORE) + PLAN
CALM, ALWAYS, INPUTS = TIGHTNESS + 1, TIGHTNESS + 2, TIGHTNESS + 3
LINEAR_SCORE, LINEAR_PASS, ADDED_TO_PASS, ROW = range(INPUTS, INPUTS + 4)
HIDDEN = 8
ROLLOUTS = 12  # after each of the two choices

_linear_score, _linear_pass_sum = scoring._full_score, scoring._pass_sum


class NetworkRule(NamedTuple):
    """A `Rule`, and a network whose two outputs are added to its score and its sum for passing."""

    plant: PackedPlant
    traits: Traits
    weights: FloatArray
    is_atcs: bool
    guide: Guide
    calm: float
    hidden: FloatArray  # (HIDDEN, INPUTS)
    output: FloatArray  # (2, HIDDEN)
    rows: FloatArray  # (U, T, ROW) each option as it was last scored


class Lessons(NamedTuple):
    """Choices of a policy, each against its next best."""

    taken: FloatArray  # (lessons, ROW)
    next_best: FloatArray  # (lessons, ROW) all 0 if the unit would have idled
    saving: FloatArray  # (lessons,) by the next best, in the mean of the rollouts


@inlined
def _put(row: FloatArray, first: int, features: tuple[float, ...], factor: float) -> None:
    for position in range(len(features)):
        row[first + position] = factor * features[position]


@inlined
def _score(
    rule: NetworkRule,
    memory: Memory,
    option: Option,
    comparison: Comparison,
    plan: PlanFeatures,
    score: float,
) -> float:
    row = rule.rows[option.unit, option.task]
    _put(row, ATCS_AT, option.features, 1.0)
    _put(row, URGENCY_AT, scoring._urgency(memory, option), 1.0)
    _put(row, CLEANING_AT, scoring._cleaning(rule, memory, option), 1.0)
    _put(row, UNIT_AT, scoring._choice_of_unit(rule, option, comparison), 1.0)
    _put(row, PLANT_AT, scoring._plant(rule, memory, option, comparison), 1.0)
    _put(row, PLAN_AT, plan, rule.calm)
    row[TIGHTNESS], row[CALM], row[ALWAYS] = memory.totals[0].tightness, rule.calm, 1.0
    score = _linear_score(rule, memory, option, comparison, plan, score)
    row[LINEAR_SCORE], row[LINEAR_PASS], row[ADDED_TO_PASS] = score, np.nan, 0.0
    for neuron in range(HIDDEN):
        total = 0.0
        for position in range(INPUTS):
            total += rule.hidden[neuron, position] * row[position]
        activation = total / (1 + abs(total))  # This is PyTorch's softsign.
        score += rule.output[0, neuron] * activation
        row[ADDED_TO_PASS] += rule.output[1, neuron] * activation
    return score


@inlined
def _pass_sum(
    rule: NetworkRule, memory: Memory, option: Option, comparison: Comparison, plan: PlanFeatures
) -> float:
    """It is asked only of an option that has just been scored, and that the unit may leave."""
    row = rule.rows[option.unit, option.task]
    row[LINEAR_PASS] = _linear_pass_sum(rule, memory, option, comparison, plan)
    return row[LINEAR_PASS] + row[ADDED_TO_PASS]


scoring._full_score, scoring._pass_sum = _score, _pass_sum


@hot
def play_with_network(
    rule: NetworkRule,
    guard: Guard,
    futures: Futures,
    origin: Known,
    known: Known,
    memory: Memory,
    trace: Trace,
) -> None:
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        begin_memory(rule, guard, memory)
        play_on(rule, futures, known, memory, trace)


@hot
def try_every_choice(
    rule: NetworkRule,
    guard: Guard,
    futures: Futures,
    origin: Known,
    known: Known,
    memory: Memory,
    trace: Trace,
    sandbox: Sandbox,
    lessons: Lessons,
) -> int:
    """Play the scenarios until the lessons are full, and return how many there are."""
    count = 0
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        begin_memory(rule, guard, memory)
        while next_turn(rule.plant, futures, known, trace):
            hear_news(rule, known, memory)
            for unit in range(len(known.units)):
                if count == len(lessons.saving):
                    return count
                if known.units[unit].running == NO_TASK and not known.units[unit].down:
                    count += _try_choice(rule, known, memory, sandbox, unit, lessons, count)
            _dispatch(rule, known, memory)
    return count


@inlined
def _try_choice(
    rule: NetworkRule,
    known: Known,
    memory: Memory,
    sandbox: Sandbox,
    unit: int,
    lessons: Lessons,
    lesson: int,
) -> bool:
    """Returns whether the unit would take a task, and so there is a lesson."""
    task = _choice(rule, known, memory, sandbox, unit, 0)[0]
    if task == NO_TASK:
        return False
    copy_array(rule.rows[unit, task], lessons.taken[lesson])
    sandbox.refusals[0].unit, sandbox.refusals[0].task = unit, task
    _choice(rule, known, memory, sandbox, unit, 1)
    next_best = sandbox.memory.units[unit].best
    if next_best != NO_TASK:
        copy_array(rule.rows[unit, next_best], lessons.next_best[lesson])
    for sample in range(ROLLOUTS):
        _go_on_from_now(rule, known, sandbox, (lesson * ROLLOUTS + sample) % len(sandbox.pool.due))
        saving = _rollout_cost(rule, known, memory, sandbox, 0)
        saving -= _rollout_cost(rule, known, memory, sandbox, 1)
        lessons.saving[lesson] += saving / ROLLOUTS
    return True
