"""Modules that have moved still import under the names that released programs use."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that hold its names now.
MOVED = {
    "arrays": ["support.arrays"],
    "checker": ["timing.checker"],
    "clock": ["timing.clock"],
    "compiled": ["support.compiled"],
    "environment": ["api.environment"],
    "errors": ["support.errors"],
    "files.atomic": ["support.atomic"],
    "limits": ["support.limits"],
    "loading": ["api.loading"],
    "planning": ["api.planning", "planner.plans"],
    "problem": ["planner.problem"],
    "progress": ["planner.begun_work"],
    "rl": [],
    "rl.fit": ["rollouts.trained_on"],
    "rl.kernel": [],
    "rl.kernel.choices": ["rollouts.choices"],
    "rl.kernel.episodes": ["rollouts.episodes"],
    "rl.kernel.layout": ["rollouts.layout"],
    "rl.kernel.neurons": ["rollouts.neurons"],
    "rl.layers": ["layers"],
    "rl.network": ["network"],
    "rl.policy": ["policy"],
    "rl.rollouts": ["rollouts.population"],
    "rl.training": ["training", "api.training"],
    "schedule": ["planner.schedule"],
}


class _OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "batchsched" or old not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=not MOVED[old])

    def exec_module(self, module: ModuleType) -> None:
        for new in MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"batchsched.{new}"))
            vars(module).update({key: names[key] for key in names if not key.startswith("__")})


def install() -> None:
    sys.meta_path.append(_OldNames())
