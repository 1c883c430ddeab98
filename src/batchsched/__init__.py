"""Risk-aware scheduling of orders on parallel batch units.

The names in `__all__` are the public interface, with their attributes that do not begin with
an underscore. The modules behind them may change from one release to the next.

This file alone joins the library, which is the paper, to the planning tool in `tool/`.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from batchsched.scenarios import draw_scenarios
from batchsched.support.errors import InputError, InputWarning

if TYPE_CHECKING:
    from batchsched.milp.online import Milp
    from batchsched.tool.benchmark.comparing import benchmark
    from batchsched.tool.engine.evaluation import ExtendedEvaluation as Evaluation
    from batchsched.tool.engine.evaluation import evaluate
    from batchsched.tool.engine.simulator import ExtendedObservation as Observation
    from batchsched.tool.files.policy_file import load_policy
    from batchsched.tool.loading import load_plant
    from batchsched.tool.own_draws import build_scenarios
    from batchsched.tool.planning import plan
    from batchsched.tool.plant import Plant
    from batchsched.tool.promising import promise
    from batchsched.tool.report.fit_chart import plot_fits
    from batchsched.tool.schedule import load_schedule
    from batchsched.tool.schedulers.built_in import (
        adaptive,
        atcs,
        edd,
        hedged,
        learned,
        lookahead,
        replan,
    )
    from batchsched.tool.training import train

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Milp",
    "Observation",
    "Plant",
    "adaptive",
    "atcs",
    "benchmark",
    "build_scenarios",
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
    "plot_fits",
    "promise",
    "replan",
    "train",
]

# Each name is imported when it is first used, since numba and the solver take a second to load.
_FROM_THE_LIBRARY = {
    "Evaluation": "evaluation:Evaluation",
    "Milp": "milp.online:Milp",
    "Observation": "simulator:Observation",
    "Plant": "plant:Plant",
    "evaluate": "evaluation:evaluate",
    "load_plant": "instances.experiments:load_instance",
    "train": "training:train",
}
# Where both have a name, the tool's does all that the library's does, on any plant.
_FROM_THE_TOOL = {
    "Evaluation": "tool.engine.evaluation:ExtendedEvaluation",
    "Observation": "tool.engine.simulator:ExtendedObservation",
    "Plant": "tool.plant:Plant",
    "adaptive": "tool.schedulers.built_in:adaptive",
    "atcs": "tool.schedulers.built_in:atcs",
    "benchmark": "tool.benchmark.comparing:benchmark",
    "build_scenarios": "tool.own_draws:build_scenarios",
    "edd": "tool.schedulers.built_in:edd",
    "hedged": "tool.schedulers.built_in:hedged",
    "learned": "tool.schedulers.built_in:learned",
    "load_plant": "tool.loading:load_plant",
    "load_policy": "tool.files.policy_file:load_policy",
    "load_schedule": "tool.schedule:load_schedule",
    "lookahead": "tool.schedulers.built_in:lookahead",
    "plan": "tool.planning:plan",
    "plot_fits": "tool.report.fit_chart:plot_fits",
    "promise": "tool.promising:promise",
    "replan": "tool.schedulers.built_in:replan",
    "train": "tool.training:train",
}
_ON_FIRST_USE = dict(_FROM_THE_LIBRARY)

if find_spec("batchsched.tool"):
    import gymnasium

    from batchsched.tool import old_names

    _ON_FIRST_USE |= _FROM_THE_TOOL
    old_names.install()
    gymnasium.register("batchsched/Plant-v0", entry_point="batchsched.tool.environment:PlantEnv")


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        module, _, attribute = _ON_FIRST_USE[name].partition(":")
        globals()[name] = getattr(import_module(f"batchsched.{module}"), attribute)
        return globals()[name]
    if name.isidentifier() and find_spec(f"batchsched.{name}"):  # a module that is not yet imported
        return import_module(f"batchsched.{name}")
    raise AttributeError(f"module 'batchsched' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
