"""The schedulers that react, ready to use on any plant. Each keeps all of the plant's rules."""

import json
from functools import cache
from pathlib import Path

from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.adaptive import Adaptive
from batchsched_planner.schedulers.due_dates import edd
from batchsched_planner.schedulers.features import weights_from
from batchsched_planner.schedulers.hedging import Replanning
from batchsched_planner.schedulers.priority_policy import Lookahead, PriorityPolicy, PriorityRule

__all__ = [
    "BUILT_IN",
    "SHIPPED",
    "adaptive",
    "atcs",
    "edd",
    "hedged",
    "learned",
    "lookahead",
    "replan",
    "shipped_weights",
]
# The names that commands take. All but `plan` and `milp` are made below.
BUILT_IN = ("plan", "adaptive", "learned", "lookahead", "atcs", "replan", "hedged", "edd", "milp")
SHIPPED = Path(__file__).with_name("learned.json")


class _Atcs(PriorityRule):
    """Apparent tardiness cost with setups, tuned on the plant's training scenarios at first use."""

    def _weights_for(self, plant: ExtendedPlant) -> FloatArray:
        from batchsched_planner.schedulers.tuning import atcs_weights  # numba is slow to import

        return atcs_weights(plant)

    def save(self, path: str | Path) -> None:
        raise InputError("atcs is tuned to each plant as it is used, so has nothing to save.")


@cache
def shipped_weights() -> FloatArray:
    return weights_from(json.loads(SHIPPED.read_text("utf-8")))


adaptive = Adaptive()
atcs = _Atcs()
learned = PriorityPolicy(shipped_weights())
lookahead = Lookahead(shipped_weights())
replan = Replanning()
hedged = Replanning(margins=None)
