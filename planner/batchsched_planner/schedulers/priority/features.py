"""What a priority policy looks at, and its weights as policy files hold them.

No feature has a dimension: lengths of time are counted in typical campaigns. Tightness runs from
0, with time to spare, to 1, with every task late. Beside each feature stands its label, by which
policy files and figures know it.
"""

from inspect import get_annotations
from itertools import accumulate
from typing import Annotated, Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray


class AtcsFeatures(NamedTuple):
    """The index of apparent tardiness cost with setups (ATCS) is e to their weighted sum."""

    log_weight: Annotated[float, "weight (log)"]
    log_time: Annotated[float, "time (log)"]
    slack: Annotated[float, "slack"]
    cleaning: Annotated[float, "cleaning"]
    wait: Annotated[float, "wait for its release"]
    log_slowness: Annotated[float, "this unit is slow for it (log)"]


class UrgencyFeatures(NamedTuple):
    """The learned policy adds these to the score, and the next three groups too."""

    near_slack: Annotated[float, "slack, up to one campaign"]
    far_slack: Annotated[float, "slack, up to five campaigns"]
    slack_against_backlog: Annotated[float, "slack against the backlog"]
    weight_if_urgent: Annotated[float, "weight, if urgent"]
    time_if_urgent: Annotated[float, "time, if urgent"]


class CleaningFeatures(NamedTuple):
    cleaning_share: Annotated[float, "share of its time that is cleaning"]
    any_cleaning: Annotated[float, "any cleaning at all"]
    hard_to_reach: Annotated[float, "hard to reach from other products"]
    hard_to_leave: Annotated[float, "hard to leave for other products"]
    like_tasks_after_cleaning: Annotated[float, "orders of its product, after a cleaning"]


class UnitFeatures(NamedTuple):
    scarcity: Annotated[float, "few units can make it"]
    sooner_elsewhere: Annotated[float, "another unit would end it sooner"]
    sooner_here: Annotated[float, "no other unit would end it as soon"]
    lateness_saved: Annotated[float, "lateness saved against another unit"]
    dearer_here: Annotated[float, "dearer here, at the units' loads"]
    cheaper_here: Annotated[float, "cheaper here, at the units' loads"]
    lost_to_a_break: Annotated[float, "time lost to a break"]


class PlantFeatures(NamedTuple):
    lengthens_makespan: Annotated[float, "lengthens the makespan"]
    time_with_few_left: Annotated[float, "time, with few orders left"]
    cleaning_if_tight: Annotated[float, "cleaning × tightness"]
    slowness_if_tight: Annotated[float, "slowness × tightness"]
    wait_if_tight: Annotated[float, "wait × tightness"]
    cleaning_price: Annotated[float, "cleaning × its price"]


class PassFeatures(NamedTuple):
    """A unit leaves a task to other units, and may so idle, if their weighted sum is above 0.

    ATCS has the first three.
    """

    always: Annotated[float, "always"]
    log_slowness: Annotated[float, "this unit is slow for it (log)"]
    sooner_elsewhere: Annotated[float, "another unit would end it sooner"]
    lateness_saved: Annotated[float, "lateness saved against another unit"]
    far_slack: Annotated[float, "slack, up to five campaigns"]
    cleaning: Annotated[float, "cleaning"]
    dearer_here: Annotated[float, "dearer here, at the units' loads"]
    tightness: Annotated[float, "tightness"]
    lengthens_makespan: Annotated[float, "lengthens the makespan"]


class PlanFeatures(NamedTuple):
    """An option against a plan that was made at the start. Each of these has a weight in the score
    and one for passing, and counts for more the calmer the plant is."""

    next_here: Annotated[float, "planned next on this unit"]
    out_of_turn: Annotated[float, "planned later on this unit"]
    other_unit: Annotated[float, "planned on another unit"]
    not_planned: Annotated[float, "came after the plan"]
    early: Annotated[float, "how early it would be"]
    late_as_planned: Annotated[float, "lateness saved against the plan"]
    dearer_than_planned: Annotated[float, "makes the plan dearer"]
    cheaper_than_planned: Annotated[float, "makes the plan cheaper"]
    cleaner_elsewhere: Annotated[float, "cleaning spared elsewhere × its price"]


def _labels(*groups: type) -> list[str]:
    return [kind.__metadata__[0] for group in groups for kind in get_annotations(group).values()]


_GROUPS = AtcsFeatures, UrgencyFeatures, CleaningFeatures, UnitFeatures, PlantFeatures
SCORE = _labels(*_GROUPS)
PASS = _labels(PassFeatures)
# A policy is one vector of weights. These say where each group's begin, and how many there are.
ATCS_AT, URGENCY_AT, CLEANING_AT, UNIT_AT, PLANT_AT, PASS_AT = accumulate(
    (len(group._fields) for group in _GROUPS), initial=0
)
ATCS = len(AtcsFeatures._fields)  # how many weights ATCS has
WEIGHTS = len(SCORE) + len(PASS)  # how many a policy has, without what follows
KIND = "batchsched priority policy"
# The vector may go on: with a caution, which `cautious_times` explains, and after that with the
# weights of the plan's features and a calm, which `dispatcher.py` explains.
PLANNED = _labels(PlanFeatures)
PLAN = len(PLANNED)  # how many features the plan has
PLAN_AT = WEIGHTS + 1  # where their weights begin
CALM_AT = PLAN_AT + 2 * PLAN
TO_BE_MEASURED = -1.0  # in the place of a calm
# A policy is stored in the first format that can hold it, so that earlier releases can read it.
PLAIN_FORMAT = 1  # weights only
CAUTIOUS_FORMAT = 2  # with a caution
PLANNING_FORMAT = 3  # with the plan's weights and a calm


def in_full(weights: FloatArray) -> FloatArray:
    """A policy's whole vector, also from the 9 weights of ATCS: 6 for its index, and 3 to pass."""
    if len(weights) >= WEIGHTS:
        return np.array(weights[:WEIGHTS], float)
    full = np.zeros(WEIGHTS)
    full[:ATCS], full[PASS_AT : PASS_AT + len(weights) - ATCS] = weights[:ATCS], weights[ATCS:]
    return full


def caution_of(weights: FloatArray) -> float:
    return float(weights[WEIGHTS]) if len(weights) > WEIGHTS else 0.0


def plan_weights_of(weights: FloatArray) -> FloatArray:
    return np.array(weights[PLAN_AT:CALM_AT] if len(weights) > CALM_AT else [0] * 2 * PLAN, float)


def calm_of(weights: FloatArray) -> float:
    """0 for a policy that looks at no plan."""
    return float(weights[CALM_AT]) if plan_weights_of(weights).any() else 0.0


def joined(
    weights: FloatArray, caution: float, plan_weights: FloatArray, calm: float
) -> FloatArray:
    """The shortest vector that holds these parts."""
    if calm and plan_weights.any():
        return np.r_[in_full(weights), caution, plan_weights, calm]
    return np.append(in_full(weights), caution) if caution else in_full(weights)


def with_calm(weights: FloatArray, calm: float) -> FloatArray:
    return joined(weights, caution_of(weights), plan_weights_of(weights), calm)


def fields_of(weights: FloatArray) -> dict[str, Any]:
    """What a policy's file holds."""
    fields: dict[str, Any] = {"kind": KIND, "format": PLAIN_FORMAT}
    if caution := caution_of(weights):
        fields |= {"format": CAUTIOUS_FORMAT, "caution": caution}
    if calm := calm_of(weights):
        stated = "measured" if calm == TO_BE_MEASURED else calm
        fields |= {"format": PLANNING_FORMAT, "calm": stated}
    score, passing = np.split(weights[:WEIGHTS], [len(SCORE)])
    fields |= {"score": _by_name(SCORE, score), "pass": _by_name(PASS, passing)}
    if calm:
        score, passing = np.split(plan_weights_of(weights), 2)
        fields |= {"plan_score": _by_name(PLANNED, score), "plan_pass": _by_name(PLANNED, passing)}
    return fields


def _by_name(names: list[str], weights: FloatArray) -> dict[str, float]:
    return dict(zip(names, weights.tolist(), strict=True))


def weights_from(fields: Any) -> FloatArray:
    version = fields["format"]
    if version == PLAIN_FORMAT and "caution" in fields:
        raise ValueError(f"a policy with caution has format {CAUTIOUS_FORMAT}")
    if version != PLANNING_FORMAT and {"calm", "plan_score", "plan_pass"} & set(fields):
        raise ValueError(f"a policy that looks at a plan has format {PLANNING_FORMAT}")
    weights = [*_in_order(fields["score"], SCORE), *_in_order(fields["pass"], PASS)]
    if version != PLAIN_FORMAT:
        caution = fields["caution"] if version == CAUTIOUS_FORMAT else fields.get("caution", 0)
        if float(caution) < 0:
            raise ValueError("its caution is below 0")
        weights.append(float(caution))
    if version == PLANNING_FORMAT:
        weights += _in_order(fields["plan_score"], PLANNED)
        weights += [*_in_order(fields["plan_pass"], PLANNED), _calm_from(fields["calm"])]
    vector = np.array(weights, float)
    if not (np.abs(vector) < 1e9).all():
        raise ValueError("the weights must be finite numbers")
    return vector


def _in_order(by_name: Any, names: list[str]) -> list[Any]:
    if set(by_name) != set(names):
        raise ValueError("a feature is missing or unknown")
    return [by_name.get(name) for name in names]


def _calm_from(field: Any) -> float:
    if field == "measured":
        return TO_BE_MEASURED
    if type(field) not in (int, float) or not 0 <= field <= 1:
        raise ValueError('its calm must be "measured", or a number from 0 to 1')
    return float(field)
