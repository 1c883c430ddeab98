"""Reading a policy file of either kind. Each kind of policy writes its own."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from batchsched import policy_file as network_file
from batchsched.plant import SECONDS_PER, Plant
from batchsched.policy import Policy
from batchsched.rollouts.trained_on import PlantRecord
from batchsched.support.errors import InputError
from batchsched_planner.files.formats.text import read_text
from batchsched_planner.schedulers.priority import features
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy

FORMATS = {
    network_file.KIND: [network_file.FORMAT],
    features.KIND: [features.PLAIN_FORMAT, features.CAUTIOUS_FORMAT, features.PLANNING_FORMAT],
}
_SIGNS_OF_DAMAGE = (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


def load_policy(path: str | Path, plant: Plant) -> Any:
    """Read a policy. A priority policy suits any plant, and the paper's network only its own."""
    text = read_text(Path(path))
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.get("kind") not in list(FORMATS):
        raise InputError(f"{path}: is not a whole policy file. `batchsched train` writes one.")
    readable = FORMATS[fields["kind"]]
    if fields.get("format") not in readable:
        raise InputError(
            f"{path}: has format {fields.get('format')!r:.40}, and this batchsched reads "
            f"format {' or '.join(map(str, readable))}. Upgrade batchsched."
        )
    try:
        if fields["kind"] == features.KIND:
            return PriorityPolicy(features.weights_from(fields))
        _refuse_a_coarser_step(PlantRecord(**fields["plant"]), plant, path)
        return Policy(*network_file.network_from(fields, plant, path))
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE as error:
        fault = f"the policy file is damaged ({error!s:.200})"
        raise InputError(f"{path}: {fault}. Train anew.") from None


def _refuse_a_coarser_step(trained_on: PlantRecord, plant: Plant, path: str | Path) -> None:
    """Name the time_step to set, if the plant can take it and nothing else is in the way."""
    length, time_unit = trained_on.time_step.split()
    step, rows = Fraction(length).limit_denominator(10**7), getattr(plant, "_rows", None)
    if time_unit != plant.time_unit or step < plant.time_step * (1 + 1e-9):
        return
    if rows is None or any(time % step for time in rows.times):
        return
    at_our_step = replace(trained_on, time_step=PlantRecord.of(plant).time_step)
    at_our_step.require_fit(plant, f"{path}: the policy")
    # A third of an hour has no exact decimal.
    setting = length if Fraction(length) == step else f"{float(step * SECONDS_PER[time_unit]):g} s"
    raise InputError(
        f"{path}: the policy was trained at a time step of {trained_on.time_step}, and the plant's "
        f"is {plant.time_step:g}. To use it, set time_step to {setting} in the settings. Uncertain "
        "times are then drawn more coarsely, so for the true risk train anew."
    )
