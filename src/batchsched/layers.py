"""The shape of the paper's network, and the scaling of its inputs."""

import numpy as np

from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support.arrays import FloatArray

Widths = tuple[int, ...]  # of the linear, the recurrent and the sigmoid layer
WIDTHS: Widths = (10, 4, 2)
OUTPUT_CEILING = 6  # ReLU6
# For the state's parts [I, w, δ, ρ, t]. Muting the noisy ones makes the search less erratic.
INPUT_RANGES = (0.3, 1, 0.1, 0.1, 1)
UNDAMPED = (1, 1, 1, 1, 1)


def input_count(plant: Plant) -> int:
    return 2 * len(plant.orders) + 2 * len(plant.units) + 1


def weight_count(plant: Plant, widths: Widths = WIDTHS) -> int:
    linear, recurrent, sigmoid = widths
    return (
        (input_count(plant) + 1) * linear
        + (linear + 1 + recurrent) * recurrent
        + (recurrent + 1) * sigmoid
        + (sigmoid + 1) * len(plant.units)
    )


def search_box(plant: Plant, widths: Widths, bound: float, narrow_output: bool) -> FloatArray:
    """(2, weights) the least and the greatest value of each weight, in PyTorch's order.

    ReLU6 clips all that lies outside 0 to 6, so large weights in the last layer mostly ask for
    the first order or for idling. `narrow_output` keeps them within ±6, and its biases in 0 to 6.
    """
    box = np.outer([-1.0, 1.0], np.full(weight_count(plant, widths), bound))
    if narrow_output:
        units = len(plant.units)
        last_layer = box[:, -(widths[-1] + 1) * units :]
        last_layer[:] = last_layer.clip(-OUTPUT_CEILING, OUTPUT_CEILING)
        box[0, -units:] = 0
    return box


def input_scaling(
    plant: Plant, ranges: tuple[float, ...] = INPUT_RANGES
) -> tuple[FloatArray, FloatArray]:
    """The centre and half-width that bring each part of the state to about ± its range."""
    orders, units = len(plant.orders), len(plant.units)
    longest = plant.duration.max(axis=1)
    span = max(longest.max(), longest.sum() / units, plant.release.max())
    latest_due = np.abs(plant.due[plant.due != NO_DUE_DATE]).max(initial=span)
    parts = [  # centre, half-width, length
        (plant.size / 2, plant.size / 2, orders),
        (plant.idle / 2, plant.idle / 2, units),
        (0, longest.max(), units),
        (0, latest_due, orders),
        (span / 2, span / 2, 1),
    ]
    centre = np.concatenate([np.full(length, value, float) for value, _, length in parts])
    half_width = np.concatenate([np.full(length, value, float) for _, value, length in parts])
    return centre, half_width / np.repeat(ranges, [length for *_, length in parts])
