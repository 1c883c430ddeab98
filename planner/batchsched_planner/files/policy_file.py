"""Reading a policy file of either kind. Each kind of policy writes its own."""

import json
from pathlib import Path
from typing import Any

from batchsched import policy_file as network_file
from batchsched.plant import Plant
from batchsched.policy import Policy
from batchsched.support.errors import InputError
from batchsched_planner.files.formats.text import read_text
from batchsched_planner.schedulers.priority import features
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy

FORMATS = {
    network_file.KIND: [network_file.FORMAT],
    features.KIND: [features.PLAIN_FORMAT, features.CAUTIOUS_FORMAT, features.PLANNING_FORMAT],
}
MOST_DIGITS = 30  # far more than any weight has


def load_policy(path: str | Path, plant: Plant) -> Any:
    """Read a policy. A priority policy suits any plant, and the paper's network only its own."""
    text = read_text(Path(path))
    try:
        fields = json.loads(text, parse_int=_whole_number)
    except (json.JSONDecodeError, RecursionError):
        fields = None
    except ValueError as error:
        raise _damaged(path, error) from None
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
        return Policy(*network_file.network_from(fields, plant, path))
    except InputError:
        raise
    except (
        KeyError,
        TypeError,
        ValueError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise _damaged(path, error) from None


def _whole_number(digits: str) -> int:
    if len(digits) > MOST_DIGITS:
        raise ValueError(f"it holds a number of {len(digits.lstrip('-')):,} digits")
    return int(digits)


def _damaged(path: str | Path, error: Exception) -> InputError:
    return InputError(f"{path}: the policy file is damaged ({error!s:.200}). Train anew.")
