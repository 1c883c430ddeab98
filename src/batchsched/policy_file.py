"""A trained network as JSON: numbers and names, and nothing that can run."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batchsched.layers import Widths, input_count, weight_count
from batchsched.plant import Plant
from batchsched.rollouts.trained_on import PlantRecord
from batchsched.support.arrays import FloatArray
from batchsched.support.atomic import write_text
from batchsched.support.errors import warn
from batchsched.support.settings import checked_widths

KIND = "batchsched policy"
FORMAT = 1


class StoredNetwork(NamedTuple):
    """The arguments of `Policy`."""

    weights: FloatArray
    full_mask: bool
    scaling: tuple[FloatArray, FloatArray]
    trained_on: PlantRecord
    widths: Widths
    compiled: bool = True


def write_network(path: Path, network: StoredNetwork) -> None:
    centre, half_width = network.scaling
    fields = {
        "kind": KIND,
        "format": FORMAT,
        "full_mask": network.full_mask,
        "widths": network.widths,
        "plant": asdict(network.trained_on),
        "input_centre": centre.tolist(),
        "input_half_width": half_width.tolist(),
        "weights": network.weights.tolist(),
    }
    if not network.compiled:
        fields["compiled"] = False
    lines = [f' "{name}": {json.dumps(value)}' for name, value in fields.items()]
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def network_from(fields: dict[str, Any], plant: Plant, path: str | Path) -> StoredNetwork:
    """From the parsed JSON of the file at `path`, if the network fits the plant."""
    record = PlantRecord(**fields["plant"])
    changed = record.require_fit(plant, f"{path}: the policy")
    centre = _numbers(fields, "input_centre", input_count(plant))
    half_width = _numbers(fields, "input_half_width", input_count(plant))
    widths = checked_widths(fields.get("widths", [10, 4, 2]), str(path))  # if none are stated
    weights = _numbers(fields, "weights", weight_count(plant, widths))
    if not isinstance(fields["full_mask"], bool) or (half_width <= 0).any():
        raise ValueError("full_mask or input_half_width is wrong")
    if changed:
        warn(f"{path}: the policy was trained with other {', '.join(changed)}, so may do badly.")
    scaling, compiled = (centre, half_width), fields.get("compiled") is not False
    return StoredNetwork(weights, fields["full_mask"], scaling, record, widths, compiled)


def _numbers(fields: dict[str, Any], name: str, count: int) -> FloatArray:
    numbers = np.array(fields[name], dtype=float)
    if numbers.shape != (count,) or not (np.abs(numbers) < 1e18).all():
        raise ValueError(f"{name} must be {count} finite numbers")
    return numbers
