"""Algorithm 1 for a batch of policies. The plant is touched only where something happens."""

import math

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.rollouts.bounds import least_cost
from batchsched.rollouts.choices import choose, fingerprint_after
from batchsched.rollouts.layout import (
    ASK,
    DO_NOT_ASK,
    LANES,
    NEVER,
    NOBODY,
    VECTOR,
    PlantArrays,
    ScenarioBlock,
    Work,
)
from batchsched.rollouts.neurons import (
    find_choosers,
    load_weights,
    shift_input,
    step_hidden_layers,
    tilt_input,
)
from batchsched.rollouts.timing import start_of
from batchsched.simulator import PENALTY_WEIGHT, UNFINISHED
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index, inlined

STEPS_BETWEEN_BOUNDS = 6  # A bound takes about as long as a step does.


@hot
def run_policies(
    plant: PlantArrays,
    block: ScenarioBlock,
    work: Work,
    population: FloatArray,
    ceiling: FloatArray,
    centre: FloatArray,
    half_width: FloatArray,
    completion: IntArray,
    cost: FloatArray,
    penalty: FloatArray,
    made_on: IntArray,
) -> None:
    """Fill the (policies, lanes, ...) results. A policy that reaches its ceiling costs infinity."""
    for member in range(len(population)):
        load_weights(work, population[member], centre, half_width)
        _reset(plant, work, len(block.due))
        if not _run(plant, block, work, ceiling[member]):
            cost[member], penalty[member] = np.inf, 0.0
            continue
        for lane in range(len(block.due)):
            makespan, tardiness = 0, 0.0
            for order in range(len(plant.due)):
                end = min(work.done_at[order, lane], plant.horizon)
                made = work.done_at[order, lane] <= plant.horizon
                completion[member, lane, order] = end if made else UNFINISHED
                made_on[member, lane, order] = work.orders[lane, order].unit if made else NOBODY
                makespan = max(makespan, end)
                tardiness += plant.weight[order] * max(end - block.due[lane, order], 0)
            cost[member, lane] = plant.makespan_weight * makespan + tardiness
            _change_excess(work, lane, plant.horizon, 0)
            penalty[member, lane] = work.episodes[lane].penalty


@inlined
def _run(plant: PlantArrays, block: ScenarioBlock, work: Work, ceiling: float) -> bool:
    """Returns False if it gave up."""
    neurons, idle = work.neurons[0], len(plant.due)
    lanes = min(-(-len(block.due) // VECTOR) * VECTOR, LANES)
    confirmed, busy, begun = 0, 0, 0
    for time in range(plant.horizon):
        while block.confirmations[confirmed, 0] == time:
            _confirm(plant, block, work, block.confirmations[confirmed])
            confirmed += 1
        step_hidden_layers(work, lanes, time)

        for unit in range(len(plant.unit_release)):
            if plant.unit_release[unit] == time:
                _release(plant, work, len(block.due), unit, time)
            for at in range(find_choosers(work, lanes, unit, idle)):
                lane = neurons.due_to_choose[at]
                order = choose(plant, work, lane, unit, neurons.target[lane])
                state = work.units[lane, unit]
                shift_input(work, lane, index(idle + unit), order - np.int64(state.control))
                state.control = order
                if order != idle:
                    _begin_campaign(plant, block, work, lane, unit, index(order), time)
                    busy, begun = busy + 1, begun + 1

        if plant.full_mask and begun == block.due.size:
            return True  # Nothing is left to decide, and every end is known.

        slot, work.calendar[time + 1] = work.calendar[time + 1], NOBODY
        while slot != NOBODY:
            lane, unit = index(slot) % index(LANES), index(slot) // index(LANES)
            slot = work.units[lane, unit].next_in_calendar
            busy -= _end_batch(plant, block, work, lane, unit, time + 1)
        if busy == 0 and _nobody_can_choose(work, lanes):
            break
        is_time_to_look = ceiling < np.inf and time % STEPS_BETWEEN_BOUNDS == 0
        if is_time_to_look and least_cost(plant, block, work, time + 1) >= ceiling:
            return False
    return True


# Where each part of the state [I, w, δ, ρ, t] begins is 0, N, N + U, N + 2U and 2N + 2U.
@inlined
def _remaining_input(plant: PlantArrays, unit: int) -> int:
    return index(len(plant.due) + len(plant.unit_release)) + index(unit)


@inlined
def _slack_input(plant: PlantArrays, order: int) -> int:
    return index(len(plant.due) + 2 * len(plant.unit_release)) + index(order)


@inlined
def _reset(plant: PlantArrays, work: Work, used: int) -> None:
    neurons, idle = work.neurons[0], len(plant.due)
    work.calendar[:], work.free_at[:], work.done_at[:] = NOBODY, 0, NEVER
    tilt_input(work, 0, len(work.folded) - 1, 1, 0)
    for order in range(idle):
        if plant.due[order] != NO_DUE_DATE:
            shift_input(work, 0, _slack_input(plant, order), plant.due[order])
            tilt_input(work, 0, _slack_input(plant, order), -1, 0)
    for unit in range(len(plant.unit_release)):
        shift_input(work, 0, idle + unit, idle)
        shift_input(work, 0, _remaining_input(plant, unit), plant.unit_release[unit])
        tilt_input(work, 0, _remaining_input(plant, unit), -1, 0)
        for lane in range(LANES):
            work.threshold[unit, lane] = ASK if lane < used else DO_NOT_ASK
    for k in range(len(work.recurrent)):
        for lane in range(LANES):
            neurons.offset[k, lane] = neurons.offset[k, 0]
            neurons.rate[k, lane] = neurons.rate[k, 0]
            neurons.memory[k, lane] = 0
    for lane in range(used):
        episode = work.episodes[lane]
        episode.open, episode.excess, episode.since, episode.penalty = idle, 0, 0, 0.0
        episode.fingerprint = 0
        for order in range(idle):
            state = work.orders[lane, order]
            state.completion, state.holders, state.due = UNFINISHED, 0, plant.due[order]
            state.unit = NOBODY
        for unit in range(len(plant.unit_release)):
            held = work.units[lane, unit]
            held.running, held.control, held.last_end = idle, idle, 0
            held.last_product, held.may_choose = plant.last_product[unit], True


@inlined
def _release(plant: PlantArrays, work: Work, used: int, unit: int, time: int) -> None:
    """A unit without an order stops counting down to its release."""
    for lane in range(used):
        if work.units[lane, unit].running == len(plant.due):
            tilt_input(work, lane, _remaining_input(plant, unit), 1, time)


@inlined
def _confirm(plant: PlantArrays, block: ScenarioBlock, work: Work, row: IntArray) -> None:
    lane, order = index(row[1]), index(row[2])
    state, due = work.orders[lane, order], block.due[lane, order]
    change = due - state.due
    if state.completion != UNFINISHED:
        change = min(due - state.completion, 0) - min(state.due - state.completion, 0)
    shift_input(work, lane, _slack_input(plant, order), change)
    state.due = due


@inlined
def _begin_campaign(
    plant: PlantArrays,
    block: ScenarioBlock,
    work: Work,
    lane: int,
    unit: int,
    order: int,
    time: int,
) -> None:
    state, product = work.units[lane, unit], plant.product[order]
    cleaning = plant.cleaning_tables[plant.cleaning_table[unit], state.last_product, product]
    released = max(time, plant.unit_release[unit])
    start = start_of(state.last_end, cleaning, max(released, plant.release[order]))
    end = start + block.durations[plant.campaign[order, unit], lane]
    work.free_at[unit, lane], work.done_at[order, lane] = end, min(end, work.done_at[order, lane])
    if plant.full_mask:
        work.orders[lane, order].unit = unit
    start += plant.setup[order, unit]  # of the first batch
    work.episodes[lane].fingerprint = fingerprint_after(plant, work, lane, unit, order)
    state.running, state.last_product, state.may_choose = order, product, False
    state.batch, state.batches_left = plant.first_batch[order, unit], plant.batches[order, unit]
    state.batch_time, state.batch_size = (
        plant.batch_time[order, unit],
        plant.batch_size[order, unit],
    )
    state.last_end = start + state.batches_left * state.batch_time
    _enter_in_calendar(plant, work, lane, unit, start + block.batch_times[lane, state.batch])

    shift_input(work, lane, _remaining_input(plant, unit), state.last_end - released)
    if released == time:
        tilt_input(work, lane, _remaining_input(plant, unit), -1, time)
    holders = work.orders[lane, order].holders
    work.orders[lane, order].holders += 1
    if holders:
        _change_excess(work, lane, time, 2 * holders - 1)
    work.threshold[unit, lane] = DO_NOT_ASK
    _ask_idle_units_again(plant, work, lane)


@inlined
def _end_batch(
    plant: PlantArrays, block: ScenarioBlock, work: Work, lane: int, unit: int, time: int
) -> int:
    """Returns 1 if the campaign ended with it."""
    state = work.units[lane, unit]
    order, overrun = state.running, block.batch_times[lane, state.batch] - state.batch_time
    shift_input(work, lane, order, state.batch_size)
    shift_input(work, lane, _remaining_input(plant, unit), overrun)
    state.batch += 1
    state.batches_left -= 1
    if state.batches_left:
        _enter_in_calendar(plant, work, lane, unit, time + block.batch_times[lane, state.batch])
        return 0

    state.running, state.last_end, state.may_choose = len(plant.due), time, True
    tilt_input(work, lane, _remaining_input(plant, unit), 1, time)
    work.threshold[unit, lane] = ASK
    made, episode = work.orders[lane, order], work.episodes[lane]
    made.holders -= 1
    if made.holders and episode.open:
        _change_excess(work, lane, time, 1 - 2 * made.holders)
    if made.completion == UNFINISHED:
        made.completion, made.unit = time, unit
        episode.open -= 1
        if episode.excess and not episode.open:
            _change_excess(work, lane, time, -episode.excess)
        if plant.due[order] != NO_DUE_DATE:
            shift_input(work, lane, _slack_input(plant, order), -max(made.due - time, 0))
            tilt_input(work, lane, _slack_input(plant, order), 1, time)
    _ask_idle_units_again(plant, work, lane)
    return 1


@inlined
def _enter_in_calendar(plant: PlantArrays, work: Work, lane: int, unit: int, end: int) -> None:
    if end <= plant.horizon:
        work.units[lane, unit].next_in_calendar = work.calendar[index(end)]
        work.calendar[index(end)] = index(unit) * index(LANES) + index(lane)


@inlined
def _ask_idle_units_again(plant: PlantArrays, work: Work, lane: int) -> None:
    """The paper's mask only ever shrinks, but the full one changes with every campaign."""
    if plant.full_mask:
        for unit in range(len(plant.unit_release)):
            work.threshold[unit, lane] = ASK if work.units[lane, unit].may_choose else DO_NOT_ASK


@inlined
def _change_excess(work: Work, lane: int, time: int, change: int) -> None:
    """Charge the penalty so far, then change Σ (holders − 1)²."""
    episode = work.episodes[lane]
    episode.penalty += PENALTY_WEIGHT * math.sqrt(episode.excess) * (time - episode.since)
    episode.excess, episode.since = episode.excess + change, time


@inlined
def _nobody_can_choose(work: Work, lanes: int) -> bool:
    somebody = False
    for unit in range(len(work.threshold)):
        for lane in range(lanes):
            somebody |= work.threshold[unit, lane] != DO_NOT_ASK
    return not somebody
