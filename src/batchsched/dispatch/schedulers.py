"""The schedulers that react, ready to use on any plant. Each keeps all of the plant's rules."""

import json
from functools import cache
from pathlib import Path

from batchsched.dispatch.features import weights_from
from batchsched.dispatch.hedging import Replanning
from batchsched.dispatch.policy import Lookahead, PriorityPolicy
from batchsched.plant import Plant
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError


class _Atcs(PriorityPolicy):
    """Apparent tardiness cost with setups, tuned on the plant's training scenarios at first use."""

    def _weights_for(self, plant: Plant) -> FloatArray:
        from batchsched.dispatch.tuning import atcs_weights  # numba is slow to import

        return atcs_weights(plant)

    def save(self, path: str | Path) -> None:
        raise InputError("atcs is tuned to each plant as it is used, so has nothing to save.")


@cache
def shipped_weights() -> FloatArray:
    return weights_from(json.loads(Path(__file__).with_name("learned.json").read_text("utf-8")))


atcs = _Atcs()
learned = PriorityPolicy(shipped_weights())
lookahead = Lookahead(shipped_weights())
replan = Replanning()
hedged = Replanning(margins=None)
