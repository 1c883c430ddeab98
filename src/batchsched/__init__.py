"""Risk-aware scheduling of orders on parallel batch units.

The names in `__all__` are the public interface, with their attributes that do not begin with
an underscore. The modules behind them may change from one release to the next.

The modules of this package are the paper's method. The planner, `batchsched_planner`, adds its own
names here. Where both have a name, the planner's does all that the library's does, on any plant.
"""

from importlib.util import find_spec
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from batchsched.scenarios import draw_scenarios as draw_scenarios
from batchsched.support.errors import InputError as InputError
from batchsched.support.errors import InputWarning as InputWarning

if TYPE_CHECKING:
    from batchsched.exact.fixed_plan import best_fixed_plan as best_fixed_plan
    from batchsched.exact.optimal import optimal_policy as optimal_policy
    from batchsched.milp.online import Milp as Milp
    from batchsched_planner.public import *  # noqa: F403

# Each is imported when it is first used, since numba and the solver take a second to load.
_ON_FIRST_USE = {
    "Evaluation": "batchsched.evaluation:Evaluation",
    "Milp": "batchsched.milp.online:Milp",
    "Observation": "batchsched.simulator:Observation",
    "Plant": "batchsched.plant:Plant",
    "best_fixed_plan": "batchsched.exact.fixed_plan:best_fixed_plan",
    "edd": "batchsched.earliest_due_date:edd",
    "evaluate": "batchsched.evaluation:evaluate",
    "load_plant": "batchsched.instances.loading:load_plant",
    "optimal_policy": "batchsched.exact.optimal:optimal_policy",
    "train": "batchsched.training:train",
}
if find_spec("batchsched_planner"):
    from batchsched_planner import PUBLIC_NAMES

    _ON_FIRST_USE |= PUBLIC_NAMES

__all__ = sorted(["InputError", "InputWarning", "draw_scenarios", *_ON_FIRST_USE])


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'batchsched' has no attribute {name!r}")
    globals()[name] = resolve_name(_ON_FIRST_USE[name])
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
