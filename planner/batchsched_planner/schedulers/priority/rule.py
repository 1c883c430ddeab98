"""A priority policy on one plant, and one of its options, as compiled code holds them."""

from typing import NamedTuple

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined
from batchsched_planner.engine.plans.queues import Queues
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.schedulers.guarding.guard import Guard
from batchsched_planner.schedulers.priority.features import AtcsFeatures
from batchsched_planner.schedulers.priority.priority_memory import Traits


@by_reference
class Guide(NamedTuple):
    """A plan as compiled code reads it, and how much a policy makes of it."""

    queues: Queues
    unit_of: IntArray  # (T,) NO_UNIT for a task that is not in the plan
    weights: FloatArray  # of the `PlanFeatures`: for the score, and then for passing
    trust: float  # multiplies those weights. At 0 the plan is not looked at.
    is_binding: bool  # A unit then takes no planned task but its next.


@by_reference
class Rule(NamedTuple):
    """A priority policy on one plant: all that stays the same through an episode."""

    plant: PackedPlant
    traits: Traits
    weights: FloatArray
    is_atcs: bool  # Most weights are then 0, and their features are not worked out.
    guide: Guide
    first_guard: Guard  # as each episode begins


class DispatchOption(NamedTuple):
    """To give a task to a unit now."""

    task: int
    unit: int
    cleaning_steps: int
    earliest_start: float  # once the unit is clean, and the task released
    time: float  # in typical campaigns
    features: AtcsFeatures


@inlined
def up_to(scale: float, value: float) -> float:
    """From 0 to 1, and half way at `scale`."""
    return value / (value + scale)
