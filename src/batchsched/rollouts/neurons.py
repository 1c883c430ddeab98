"""The network, for all lanes at once.

The first layer is linear, so it is folded into the second. Between events every input is
constant or counts time, so their weighted sum is kept as a line and touched only at events.
"""

from typing import Any

import numpy as np

from batchsched.layers import FEED_FORWARD, OUTPUT_CEILING, RECURRENT, SIGMOID
from batchsched.rollouts.layout import Work
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import inlined

f32 = np.float32
BIAS = RECURRENT  # its column in Work.upper


@inlined
def load_weights(work: Work, weights: FloatArray, centre: FloatArray, width: FloatArray) -> None:
    """Unpack weights in PyTorch's order, and set lane 0 to a state of all zeros."""
    inputs, units, neurons = len(centre), len(work.threshold), work.neurons[0]
    first_bias = FEED_FORWARD * inputs
    elman = first_bias + FEED_FORWARD
    for k in range(RECURRENT):
        row = elman + k * FEED_FORWARD
        offset = weights[elman + RECURRENT * FEED_FORWARD + k]
        for j in range(FEED_FORWARD):
            offset += weights[row + j] * weights[first_bias + j]
        for i in range(inputs):
            folded = 0.0
            for j in range(FEED_FORWARD):
                folded += weights[row + j] * weights[j * inputs + i]
            work.folded[i, k] = folded / width[i]
            offset -= work.folded[i, k] * centre[i]
        neurons.offset[k, 0], neurons.rate[k, 0] = offset, 0.0

    at = elman + RECURRENT * (FEED_FORWARD + 1)
    at = _load_layer(work.upper[:RECURRENT], weights, at, RECURRENT, False)
    at = _load_layer(work.upper[RECURRENT : RECURRENT + SIGMOID], weights, at, RECURRENT, True)
    _load_layer(work.upper[-units:], weights, at, SIGMOID, True)


@inlined
def _load_layer(layer: Any, weights: FloatArray, at: int, inputs: int, biased: bool) -> int:
    for k in range(len(layer)):
        for j in range(inputs):
            layer[k, j] = weights[at + k * inputs + j]
        layer[k, BIAS] = weights[at + len(layer) * inputs + k] if biased else 0.0
    return at + len(layer) * (inputs + biased)


@inlined
def shift_input(work: Work, lane: int, index: int, change: float) -> None:
    neurons = work.neurons[0]
    for k in range(RECURRENT):
        neurons.offset[k, lane] += work.folded[index, k] * change


@inlined
def tilt_input(work: Work, lane: int, index: int, change: float, time: int) -> None:
    """Change by how much an input grows in each step from `time` on."""
    neurons = work.neurons[0]
    for k in range(RECURRENT):
        neurons.rate[k, lane] += work.folded[index, k] * change
    shift_input(work, lane, index, -change * time)


@inlined
def _tanh(x: Any) -> Any:
    """A Padé approximant of tanh(x / 2), doubled: as close as float32 allows, and it vectorises."""
    x = min(max(x, f32(-10)), f32(10)) * f32(0.5)
    x2 = x * x
    p = x * (f32(135135) + x2 * (f32(17325) + x2 * (f32(378) + x2)))
    q = f32(135135) + x2 * (f32(62370) + x2 * (f32(3150) + x2 * f32(28)))
    return f32(2) * p * q / (p * p + q * q)


@inlined
def _weighted(memory: Any, lane: int, w: Any) -> Any:
    return (w[0] * memory[0, lane] + w[1] * memory[1, lane]) + (
        w[2] * memory[2, lane] + w[3] * memory[3, lane]
    )


@inlined
def _row(work: Work, k: int) -> Any:
    w = work.upper
    return w[k, 0], w[k, 1], w[k, 2], w[k, 3], w[k, BIAS]


@inlined
def step_hidden_layers(work: Work, lanes: int, time: int) -> None:
    neurons = work.neurons[0]
    for k in range(RECURRENT):
        w = _row(work, k)
        for lane in range(lanes):
            from_state = f32(neurons.offset[k, lane] + neurons.rate[k, lane] * time)
            neurons.summed[k, lane] = from_state + _weighted(neurons.memory, lane, w)
    for k in range(RECURRENT):
        for lane in range(lanes):
            neurons.memory[k, lane] = _tanh(neurons.summed[k, lane])
    for k in range(SIGMOID):
        w = _row(work, RECURRENT + k)
        for lane in range(lanes):
            summed = _weighted(neurons.memory, lane, w) + w[BIAS]
            neurons.sigmoid[k, lane] = f32(0.5) + f32(0.5) * _tanh(f32(0.5) * summed)


@inlined
def find_choosers(work: Work, lanes: int, unit: int, orders: int) -> int:
    """Compute a unit's targets, and list the lanes in which it may change its control."""
    neurons, w = work.neurons[0], _row(work, RECURRENT + SIGMOID + unit)
    ceiling, any_lane = f32(OUTPUT_CEILING), False
    for lane in range(lanes):
        output = w[0] * neurons.sigmoid[0, lane] + w[1] * neurons.sigmoid[1, lane] + w[BIAS]
        target = min(max(output, f32(0)), ceiling) * f32(orders / OUTPUT_CEILING)
        neurons.target[lane] = target
        any_lane |= target <= work.threshold[unit, lane]
    count = 0
    if any_lane:
        for lane in range(lanes):
            neurons.due_to_choose[np.uint64(count)] = lane
            count += neurons.target[lane] <= work.threshold[unit, lane]
    return count
