"""What a priority policy looks at, and its weights as policy files hold them.

No feature has a dimension: lengths of time are counted in typical campaigns. Tightness runs from
0, with time to spare, to 1, with every task late.
"""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray


class AtcsFeatures(NamedTuple):
    """The index of apparent tardiness cost with setups (ATCS) is e to their weighted sum."""

    log_weight: float
    log_time: float
    slack: float
    cleaning: float
    wait: float
    log_slowness: float


class UrgencyFeatures(NamedTuple):
    """The learned policy adds these to the score, and the next three groups too."""

    near_slack: float
    far_slack: float
    slack_against_backlog: float
    weight_if_urgent: float
    time_if_urgent: float


class CleaningFeatures(NamedTuple):
    cleaning_share: float
    any_cleaning: float
    hard_to_reach: float
    hard_to_leave: float
    like_tasks_after_cleaning: float


class UnitFeatures(NamedTuple):
    scarcity: float
    sooner_elsewhere: float
    sooner_here: float
    lateness_saved: float
    dearer_here: float
    cheaper_here: float
    lost_to_a_break: float


class PlantFeatures(NamedTuple):
    lengthens_makespan: float
    time_with_few_left: float
    cleaning_if_tight: float
    slowness_if_tight: float
    wait_if_tight: float
    cleaning_price: float


class PassFeatures(NamedTuple):
    """A unit leaves a task to other units, and may so idle, if their weighted sum is above 0.

    ATCS has the first three.
    """

    always: float
    log_slowness: float
    sooner_elsewhere: float
    lateness_saved: float
    far_slack: float
    cleaning: float
    dearer_here: float
    tightness: float
    lengthens_makespan: float


# Policy files and figures call the features by these names.
LABELS = {
    "always": "always",
    "log_weight": "weight (log)",
    "log_time": "time (log)",
    "slack": "slack",
    "cleaning": "cleaning",
    "wait": "wait for its release",
    "log_slowness": "this unit is slow for it (log)",
    "near_slack": "slack, up to one campaign",
    "far_slack": "slack, up to five campaigns",
    "slack_against_backlog": "slack against the backlog",
    "weight_if_urgent": "weight, if urgent",
    "time_if_urgent": "time, if urgent",
    "cleaning_share": "share of its time that is cleaning",
    "any_cleaning": "any cleaning at all",
    "hard_to_reach": "hard to reach from other products",
    "hard_to_leave": "hard to leave for other products",
    "like_tasks_after_cleaning": "orders of its product, after a cleaning",
    "scarcity": "few units can make it",
    "sooner_elsewhere": "another unit would end it sooner",
    "sooner_here": "no other unit would end it as soon",
    "lateness_saved": "lateness saved against another unit",
    "dearer_here": "dearer here, at the units' loads",
    "cheaper_here": "cheaper here, at the units' loads",
    "lost_to_a_break": "time lost to a break",
    "lengthens_makespan": "lengthens the makespan",
    "time_with_few_left": "time, with few orders left",
    "cleaning_if_tight": "cleaning × tightness",
    "slowness_if_tight": "slowness × tightness",
    "wait_if_tight": "wait × tightness",
    "cleaning_price": "cleaning × its price",
    "tightness": "tightness",
}
_GROUPS = AtcsFeatures, UrgencyFeatures, CleaningFeatures, UnitFeatures, PlantFeatures
SCORE = [LABELS[name] for group in _GROUPS for name in group._fields]
PASS = [LABELS[name] for name in PassFeatures._fields]
# A policy is one vector of weights. These say where each group's begin, and how many there are.
ATCS_AT, URGENCY_AT, CLEANING_AT, UNIT_AT, PLANT_AT, PASS_AT = accumulate(
    (len(group._fields) for group in _GROUPS), initial=0
)
ATCS, WEIGHTS = len(AtcsFeatures._fields), len(SCORE) + len(PASS)
KIND = "batchsched priority policy"
# A cautious policy has one more weight, at the end, which `cautious_times` explains. Only such a
# policy is stored in the second format, so that earlier releases can read all others.
PLAIN_FORMAT, CAUTIOUS_FORMAT = 1, 2


def in_full(weights: FloatArray) -> FloatArray:
    """A policy's whole vector, also from the 9 weights of ATCS: 6 for its index, and 3 to pass."""
    if len(weights) >= WEIGHTS:
        return np.array(weights[:WEIGHTS], float)
    full = np.zeros(WEIGHTS)
    full[:ATCS], full[PASS_AT : PASS_AT + len(weights) - ATCS] = weights[:ATCS], weights[ATCS:]
    return full


def caution_of(weights: FloatArray) -> float:
    return float(weights[WEIGHTS]) if len(weights) > WEIGHTS else 0.0


def fields_of(weights: FloatArray) -> dict[str, Any]:
    """What a policy's file holds."""
    if caution := caution_of(weights):
        return {"kind": KIND, "format": CAUTIOUS_FORMAT, "caution": caution} | named(weights)
    return {"kind": KIND, "format": PLAIN_FORMAT} | named(weights)


def named(weights: FloatArray) -> dict[str, dict[str, float]]:
    score, passing = weights[: len(SCORE)].tolist(), weights[len(SCORE) : WEIGHTS].tolist()
    return {
        "score": dict(zip(SCORE, score, strict=True)),
        "pass": dict(zip(PASS, passing, strict=True)),
    }


def weights_from(fields: Any) -> FloatArray:
    if (set(fields["score"]), set(fields["pass"])) != (set(SCORE), set(PASS)):
        raise ValueError("a feature is missing or unknown")
    weights = np.array([*map(fields["score"].get, SCORE), *map(fields["pass"].get, PASS)], float)
    if fields["format"] == CAUTIOUS_FORMAT:
        weights = np.append(weights, float(fields["caution"]))
        if weights[-1] < 0:
            raise ValueError("its caution is below 0")
    elif "caution" in fields:
        raise ValueError(f"a policy with caution has format {CAUTIOUS_FORMAT}")
    if not (np.abs(weights) < 1e9).all():
        raise ValueError("the weights must be finite numbers")
    return weights
