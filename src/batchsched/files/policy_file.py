"""Policies as JSON: numbers and names, and nothing that can run."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.dispatch.features import named, weights_from
from batchsched.dispatch.policy import PriorityPolicy
from batchsched.files.text import read_text
from batchsched.layers import input_count, weight_count
from batchsched.plant import Plant
from batchsched.policy import Policy
from batchsched.rollouts.trained_on import PlantRecord
from batchsched.support import outputs
from batchsched.support.arrays import FloatArray
from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError, warn
from batchsched.support.settings import checked_widths

KIND, PRIORITY_KIND = "batchsched policy", "batchsched priority policy"
FORMAT = 1


@outputs.save.register
def write_policy(policy: Policy, path: Path) -> None:
    centre, half_width = policy._scaling
    fields = {
        "kind": KIND,
        "format": FORMAT,
        "full_mask": policy.full_mask,
        "widths": policy.widths,
        "plant": asdict(policy._trained_on),
        "input_centre": centre.tolist(),
        "input_half_width": half_width.tolist(),
        "weights": policy.weights.tolist(),
    }
    lines = [f' "{name}": {json.dumps(value)}' for name, value in fields.items()]
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


@outputs.save.register
def write_priority_policy(policy: PriorityPolicy, path: Path) -> None:
    assert policy._weights is not None
    fields = {"kind": PRIORITY_KIND, "format": FORMAT} | named(policy._weights)
    write_text(path, json.dumps(fields, indent=1, ensure_ascii=False) + "\n")


def load_policy(path: str | Path, plant: Plant) -> Any:
    """Read a policy. A priority policy suits any plant, and the paper's network only its own."""
    try:
        fields = json.loads(read_text(Path(path)))
    except (json.JSONDecodeError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.get("kind") not in (KIND, PRIORITY_KIND):
        raise InputError(f"{path}: is not a whole policy file. `batchsched train` writes one.")
    if fields.get("format") != FORMAT:
        raise InputError(
            f"{path}: has format {fields.get('format')!r}, and this batchsched reads format "
            f"{FORMAT}. Upgrade batchsched."
        )
    try:
        if fields["kind"] == PRIORITY_KIND:
            return PriorityPolicy(weights_from(fields))
        record = PlantRecord(**fields["plant"])
        changed = record.require_fit(plant, f"{path}: the policy")
        centre = _numbers(fields, "input_centre", input_count(plant))
        half_width = _numbers(fields, "input_half_width", input_count(plant))
        widths = checked_widths(fields.get("widths", [10, 4, 2]), str(path))  # if none are stated
        weights = _numbers(fields, "weights", weight_count(plant, widths))
        if not isinstance(fields["full_mask"], bool) or (half_width <= 0).any():
            raise ValueError("full_mask or input_half_width is wrong")
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path}: the policy file is damaged ({error}). Train anew.") from None
    if changed:
        warn(f"{path}: the policy was trained with other {', '.join(changed)}, so may do badly.")
    return Policy(weights, fields["full_mask"], (centre, half_width), record, widths)


def _numbers(fields: dict[str, Any], name: str, count: int) -> FloatArray:
    numbers = np.array(fields[name], dtype=float)
    if numbers.shape != (count,) or not (np.abs(numbers) < 1e18).all():
        raise ValueError(f"{name} must be {count} finite numbers")
    return numbers
