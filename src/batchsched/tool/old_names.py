"""Modules that have moved still import under the names that released programs use.

An old name gives the very module that holds its contents now, and not a copy.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any


def _kept_in(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


MOVED = {
    "arrays": "support.arrays",
    "checker": "tool.engine.checker",
    "clock": "tool.model.clock",
    "compiled": "support.compiled",
    "environment": "tool.environment",
    "errors": "support.errors",
    "limits": "support.limits",
    "loading": "tool.loading",
    "planning": "tool.planning",
    "problem": "milp.problem",
    "progress": "tool.engine.progress",
    "schedule": "tool.schedule",
    **_kept_in("api", "tool", "environment loading old_names planning training"),
    **_kept_in("cli", "tool.cli", "checking commands comparison main output"),
    **_kept_in("dispatch", "tool.schedulers", "due_dates features guard hedging training tuning"),
    "dispatch.bookings": "tool.schedulers.reservations",
    "dispatch.episodes": "tool.engine.loop",
    "dispatch.episodic": "tool.engine.scheduler",
    "dispatch.imagining": "tool.schedulers.rollout_choice",
    "dispatch.layout": "tool.schedulers.priority_memory",
    "dispatch.looking_ahead": "tool.schedulers.lookahead",
    "dispatch.policy": "tool.schedulers.priority_policy",
    "dispatch.priority": "tool.schedulers.scoring",
    "dispatch.reacting": "tool.schedulers.dispatching",
    "dispatch.rollouts": "tool.schedulers.dispatcher",
    "dispatch.schedulers": "tool.schedulers.built_in",
    **_kept_in(
        "files",
        "tool.files",
        "cells cleaning_tables columns dates example floor_rows grid headers left_overs measures "
        "plant_file plant_rows plant_tables policy_file progress_file reader schedule_file "
        "settings_table single_table tables text time_step timed_rows workbook writers yaml_file",
    ),
    "files.atomic": "support.atomic",
    "files.doubts": "tool.files.ambiguous_cells",
    **_kept_in("floor", "tool.model", "calendar disruptions rules"),
    **_kept_in(
        "planner",
        "tool.search",
        "clashes keeping known_times moves rebuilding reinsertion sampled_times search "
        "stratified tours",
    ),
    "planner.annealing": "tool.search.population",
    "planner.begun_work": "tool.engine.progress",
    "planner.following": "tool.engine.queues",
    "planner.layout": "tool.search.memory",
    "planner.plans": "tool.planning",
    "planner.problem": "milp.problem",
    "planner.replanning": "tool.schedulers.replanning",
    "planner.result": "tool.planning",
    "planner.schedule": "tool.schedule",
    "planner.vast": "tool.search.large_plants",
    "planner.walk": "tool.search.anneal",
    **_kept_in("plots", "tool.report", "colours gantt page summary"),
    "reacting.plants": "tool.benchmark.generated_plants",
    "reacting.present": "paper.ours.reacting_figures",
    "reacting.study": "paper.ours.reacting",
    "reacting.training": "tool.benchmark.shared_policy",
    "rl.fit": "rollouts.trained_on",
    **_kept_in("rl.kernel", "rollouts", "choices episodes layout neurons"),
    "rl.layers": "layers",
    "rl.network": "network",
    "rl.policy": "policy",
    "rl.rollouts": "rollouts.population",
    "rl.training": "tool.training",
    "timing.campaigns": "tool.model.packed",
    "timing.checker": "tool.engine.checker",
    "timing.clock": "tool.model.clock",
    "timing.compiled": "tool.engine.timing",
    "timing.plain": "tool.engine.plain_timing",
}
# What an old module offered, and now lives elsewhere or under another name.
MOVED_NAMES = {
    "api.loading": {"PAPER_PLANTS": "instances.experiments:PLANT_NAMES"},
    "dispatch": {"edd": "tool.schedulers.built_in:edd"},
    "floor.rules": {"Floor": "tool.model.rules:Rules"},
    "loading": {"PAPER_PLANTS": "instances.experiments:PLANT_NAMES"},
    "files.policy_file": {
        "write_policy": "policy:Policy.save",
        "write_priority_policy": "tool.schedulers.priority_policy:PriorityPolicy.save",
    },
    "files.schedule_file": {"load_schedule": "tool.schedule:load_schedule"},
    "rl.training": {name: f"training:{name}" for name in ("Fitness", "Training", "OBJECTIVES")},
    "timing.plain": {name: f"simulator:{name}" for name in ("released", "start_of")},
}
# The old folders' modules have gone separate ways, so each folder is only a way to reach them.
FOLDERS = {name.rpartition(".")[0] for name in MOVED if "." in name}


class _OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "batchsched" or not (old in MOVED or old in FOLDERS):
            return None
        return ModuleSpec(name, self, is_package=old in FOLDERS)

    def exec_module(self, module: ModuleType) -> None:
        old_name, old = module.__name__, module.__name__.partition(".")[2]
        if old in FOLDERS:
            vars(module)["__getattr__"] = lambda name: _submodule(old, name)
        else:  # Python hands the importer whatever it finds here afterwards.
            module = sys.modules[old_name] = import_module(f"batchsched.{MOVED[old]}")
        for name, place in MOVED_NAMES.get(old, {}).items():
            setattr(module, name, resolve_name(f"batchsched.{place}"))


def _submodule(folder: str, name: str) -> ModuleType:
    if f"{folder}.{name}" in MOVED or f"{folder}.{name}" in FOLDERS:
        return import_module(f"batchsched.{folder}.{name}")
    raise AttributeError(f"module 'batchsched.{folder}' has no attribute {name!r}")


def install() -> None:
    # It comes first, since an upgraded checkout may still hold folders with the old names.
    sys.meta_path.insert(0, _OldNames())
