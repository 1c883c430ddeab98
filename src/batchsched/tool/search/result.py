"""What a search for a plan gives back."""

from typing import NamedTuple

from batchsched.tool.engine.evaluation import ExtendedEvaluation
from batchsched.tool.engine.fixed_plan import FixedPlan


class PlanResult(NamedTuple):
    """As the public `Plan`."""

    schedule: FixedPlan
    nominal_cost: float
    evaluation: ExtendedEvaluation
    interrupted: bool
    moved: int | None
