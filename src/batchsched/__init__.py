"""Risk-aware scheduling of orders on parallel batch units.

The names in `__all__` are the public interface, with their attributes that do not begin with
an underscore. The modules behind them may change from one release to the next.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import gymnasium

from batchsched import plots  # noqa: F401  lets a schedule draw itself
from batchsched.api import old_names
from batchsched.api.loading import load_plant
from batchsched.dispatch.due_dates import edd
from batchsched.dispatch.schedulers import atcs, hedged, learned, lookahead, replan
from batchsched.evaluation import Evaluation, evaluate
from batchsched.files.policy_file import load_policy
from batchsched.files.schedule_file import load_schedule
from batchsched.plant import Plant
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import Observation
from batchsched.support.errors import InputError, InputWarning

if TYPE_CHECKING:
    from batchsched.api.planning import plan
    from batchsched.api.training import train
    from batchsched.milp.online import Milp

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Milp",
    "Observation",
    "Plant",
    "atcs",
    "draw_scenarios",
    "edd",
    "evaluate",
    "hedged",
    "learned",
    "load_plant",
    "load_policy",
    "load_schedule",
    "lookahead",
    "plan",
    "replan",
    "train",
]
# These bring in numba or the solver, which take a second to load.
_ON_FIRST_USE = {"Milp": "milp.online", "plan": "api.planning", "train": "api.training"}

old_names.install()
gymnasium.register("batchsched/Plant-v0", entry_point="batchsched.api.environment:PlantEnv")


def __getattr__(name: str) -> Any:
    if name in old_names.MOVED:
        return import_module(f"batchsched.{name}")
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'batchsched' has no attribute {name!r}")
    return getattr(import_module(f"batchsched.{_ON_FIRST_USE[name]}"), name)


def __dir__() -> list[str]:
    return __all__
