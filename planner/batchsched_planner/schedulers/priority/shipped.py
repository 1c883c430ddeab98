"""The weights of `learned`, which come with the package."""

import json
from functools import cache
from pathlib import Path

from batchsched.support.arrays import FloatArray
from batchsched_planner.schedulers.priority.features import weights_from

SHIPPED = Path(__file__).with_name("learned.json")


@cache
def shipped_weights() -> FloatArray:
    return weights_from(json.loads(SHIPPED.read_text("utf-8")))
