"""The network, for all lanes at once.

The first layer is linear, so it is folded into the second. Between events every input is
constant or counts time, so their weighted sum is kept as a line and touched only at events.
"""

from typing import Any

import numpy as np

from batchsched.layers import OUTPUT_CEILING
from batchsched.rollouts.layout import Work
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import inlined

f32 = np.float32


@inlined
def load_weights(work: Work, weights: FloatArray, centre: FloatArray, width: FloatArray) -> None:
    """Unpack weights in PyTorch's order, and set lane 0 to a state of all zeros."""
    inputs, neurons = len(centre), work.neurons[0]
    linear, recurrent, sigmoid = work.linear, len(work.recurrent), len(work.sigmoid)
    first_bias = linear * inputs
    elman = first_bias + linear
    for k in range(len(work.recurrent)):
        row = elman + k * linear
        offset = weights[elman + recurrent * linear + k]
        for j in range(linear):
            offset += weights[row + j] * weights[first_bias + j]
        for i in range(inputs):
            folded = 0.0
            for j in range(linear):
                folded += weights[row + j] * weights[j * inputs + i]
            work.folded[i, k] = folded / width[i]
            offset -= work.folded[i, k] * centre[i]
        neurons.offset[k, 0], neurons.rate[k, 0] = offset, 0.0

    at = elman + recurrent * (linear + 1)
    at = _load_layer(neurons.to_memory, weights, at, recurrent, recurrent, False)
    at = _load_layer(neurons.to_sigmoid, weights, at, sigmoid, recurrent, True)
    _load_layer(work.outputs, weights, at, len(work.outputs), sigmoid, True)


@inlined
def _load_layer(layer: Any, weights: Any, at: int, width: int, inputs: int, biased: bool) -> int:
    for k in range(width):
        for j in range(inputs):
            layer[k, j] = weights[at + k * inputs + j]
        layer[k, -1] = weights[at + width * inputs + k] if biased else 0.0
    return at + width * (inputs + biased)


@inlined
def shift_input(work: Work, lane: int, index: int, change: float) -> None:
    neurons = work.neurons[0]
    for k in range(len(work.recurrent)):
        neurons.offset[k, lane] += work.folded[index, k] * change


@inlined
def tilt_input(work: Work, lane: int, index: int, change: float, time: int) -> None:
    """Change by how much an input grows in each step from `time` on."""
    neurons = work.neurons[0]
    for k in range(len(work.recurrent)):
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
def _four(w: Any, k: int, j: int) -> Any:
    """As plain numbers, which stay in registers through a loop over lanes."""
    return w[k, j], w[k, j + 1], w[k, j + 2], w[k, j + 3]


@inlined
def _weighted(memory: Any, j: int, lane: int, w: Any) -> Any:
    return (w[0] * memory[j, lane] + w[1] * memory[j + 1, lane]) + (
        w[2] * memory[j + 2, lane] + w[3] * memory[j + 3, lane]
    )


# Each sum takes its first inputs in the loop that finishes it. Only a layer that is wider than
# the paper's has more, which a loop of their own adds up beforehand.
@inlined
def step_hidden_layers(work: Work, lanes: int, time: int) -> None:
    neurons, wide = work.neurons[0], len(work.recurrent) > 4
    for k in range(len(work.recurrent)):
        _sum_the_rest(work, neurons.to_memory, k, lanes)
        w = _four(neurons.to_memory, k, 0)
        for lane in range(lanes):
            from_state = f32(neurons.offset[k, lane] + neurons.rate[k, lane] * time)
            summed = from_state + _weighted(neurons.memory, 0, lane, w)
            neurons.summed[k, lane] = summed + neurons.rest[lane] if wide else summed
    for k in range(len(work.recurrent)):
        for lane in range(lanes):
            neurons.memory[k, lane] = _tanh(neurons.summed[k, lane])
    for k in range(len(work.sigmoid)):
        _sum_the_rest(work, neurons.to_sigmoid, k, lanes)
        w, bias = _four(neurons.to_sigmoid, k, 0), neurons.to_sigmoid[k, -1]
        for lane in range(lanes):
            summed = _weighted(neurons.memory, 0, lane, w) + bias
            summed = summed + neurons.rest[lane] if wide else summed
            neurons.sigmoid[k, lane] = f32(0.5) + f32(0.5) * _tanh(f32(0.5) * summed)


@inlined
def _sum_the_rest(work: Work, weights: Any, k: int, lanes: int) -> None:
    neurons = work.neurons[0]
    for j in range(4, len(work.recurrent), 4):
        w = _four(weights, k, j)
        for lane in range(lanes):
            before = neurons.rest[lane] if j > 4 else f32(0)
            neurons.rest[lane] = before + _weighted(neurons.memory, j, lane, w)


@inlined
def find_choosers(work: Work, lanes: int, unit: int, orders: int) -> int:
    """Compute a unit's targets, and list the lanes in which it may change its control."""
    neurons, w, wide = work.neurons[0], work.outputs, len(work.sigmoid) > 2
    for j in range(2, len(work.sigmoid)):
        for lane in range(lanes):
            before = neurons.rest[lane] if j > 2 else f32(0)
            neurons.rest[lane] = before + w[unit, j] * neurons.sigmoid[j, lane]
    first, second, bias = w[unit, 0], w[unit, 1], w[unit, -1]
    ceiling, any_lane = f32(OUTPUT_CEILING), False
    for lane in range(lanes):
        output = first * neurons.sigmoid[0, lane] + second * neurons.sigmoid[1, lane] + bias
        output = output + neurons.rest[lane] if wide else output
        target = min(max(output, f32(0)), ceiling) * f32(orders / OUTPUT_CEILING)
        neurons.target[lane] = target
        any_lane |= target <= work.threshold[unit, lane]
    count = 0
    if any_lane:
        for lane in range(lanes):
            neurons.due_to_choose[np.uint64(count)] = lane
            count += neurons.target[lane] <= work.threshold[unit, lane]
    return count
