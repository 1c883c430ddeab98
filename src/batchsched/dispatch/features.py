"""What each weight of a priority policy stands for. Policy files hold them by these names."""

from typing import Any

import numpy as np

from batchsched.support.arrays import FloatArray

# In the order of `priority.py`. Tightness runs from 0, with time to spare, to 1, with all late.
SCORE = [
    "weight (log)",
    "time (log)",
    "slack",
    "cleaning",
    "wait for its release",
    "this unit is slow for it (log)",
    "slack, up to one campaign",
    "slack, up to five campaigns",
    "slack against the backlog",
    "weight, if urgent",
    "time, if urgent",
    "share of its time that is cleaning",
    "any cleaning at all",
    "hard to reach from other products",
    "hard to leave for other products",
    "orders of its product, after a cleaning",
    "few units can make it",
    "another unit would end it sooner",
    "no other unit would end it as soon",
    "lateness saved against another unit",
    "dearer here, at the units' loads",
    "cheaper here, at the units' loads",
    "time lost to a break",
    "lengthens the makespan",
    "time, with few orders left",
    "cleaning × tightness",
    "slowness × tightness",
    "wait × tightness",
    "cleaning × its price",
]
# A unit leaves an order to other units, and may so idle, if this sum is above 0.
PASS = [
    "always",
    "this unit is slow for it (log)",
    "another unit would end it sooner",
    "lateness saved against another unit",
    "slack, up to five campaigns",
    "cleaning",
    "dearer here, at the units' loads",
    "tightness",
    "lengthens the makespan",
]
ATCS = 6  # the first features are those of that rule, whose index is the exponential of their sum
WEIGHTS = len(SCORE) + len(PASS)


def named(weights: FloatArray) -> dict[str, dict[str, float]]:
    score, passing = weights[: len(SCORE)].tolist(), weights[len(SCORE) :].tolist()
    return {
        "score": dict(zip(SCORE, score, strict=True)),
        "pass": dict(zip(PASS, passing, strict=True)),
    }


def weights_from(fields: Any) -> FloatArray:
    if (set(fields["score"]), set(fields["pass"])) != (set(SCORE), set(PASS)):
        raise ValueError("a feature is missing or unknown")
    weights = np.array([*map(fields["score"].get, SCORE), *map(fields["pass"].get, PASS)], float)
    if not (np.abs(weights) < 1e9).all():
        raise ValueError("the weights must be finite numbers")
    return weights
