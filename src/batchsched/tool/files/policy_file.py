"""Reading a policy file of either kind. Each kind of policy writes its own."""

import json
from pathlib import Path
from typing import Any

from batchsched import policy_file as network_file
from batchsched.plant import Plant
from batchsched.policy import Policy
from batchsched.support.errors import InputError
from batchsched.tool.files.text import read_text
from batchsched.tool.schedulers import features
from batchsched.tool.schedulers.priority_policy import PriorityPolicy

FORMATS = {network_file.KIND: network_file.FORMAT, features.KIND: features.FORMAT}


def load_policy(path: str | Path, plant: Plant) -> Any:
    """Read a policy. A priority policy suits any plant, and the paper's network only its own."""
    try:
        fields = json.loads(read_text(Path(path)))
    except (json.JSONDecodeError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.get("kind") not in list(FORMATS):
        raise InputError(f"{path}: is not a whole policy file. `batchsched train` writes one.")
    readable = FORMATS[fields["kind"]]
    if fields.get("format") != readable:
        raise InputError(
            f"{path}: has format {fields.get('format')!r}, and this batchsched reads format "
            f"{readable}. Upgrade batchsched."
        )
    try:
        if fields["kind"] == features.KIND:
            return PriorityPolicy(features.weights_from(fields))
        return Policy(*network_file.network_from(fields, plant, path))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path}: the policy file is damaged ({error}). Train anew.") from None
