"""The schedulers that react, ready to use on any plant. Each keeps all of the plant's rules."""

from pathlib import Path

from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.adaptive import Adaptive
from batchsched_planner.schedulers.due_dates import edd
from batchsched_planner.schedulers.priority.priority_policy import (
    Lookahead,
    PriorityPolicy,
    PriorityRule,
)
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.replanners.hedging import Replanning

__all__ = ["BUILT_IN", "adaptive", "atcs", "edd", "hedged", "learned", "lookahead", "replan"]
# The names that commands take. All but `plan` and `milp` are made below.
BUILT_IN = ("plan", "adaptive", "learned", "lookahead", "atcs", "replan", "hedged", "edd", "milp")


class _Atcs(PriorityRule):
    """Apparent tardiness cost with setups, tuned on the plant's training scenarios at first use."""

    def _weights_for(self, plant: ExtendedPlant) -> FloatArray:
        from batchsched_planner.schedulers.priority import tuning  # numba is slow to import

        return tuning.atcs_weights(plant)

    def save(self, path: str | Path) -> None:
        raise InputError("atcs is tuned to each plant as it is used, so has nothing to save.")


adaptive = Adaptive()
atcs = _Atcs()
learned = PriorityPolicy(shipped_weights())
lookahead = Lookahead(shipped_weights())
replan = Replanning()
hedged = Replanning(margins=None)
