"""params.yaml, checked: papermill itself only warns of a misspelt parameter."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from batchsched.pso_sa import Settings
from batchsched.support.errors import InputError, Problems
from batchsched.support.settings import checked_widths, with_changes
from batchsched_planner.files.text import read_text
from batchsched_planner.files.yaml_file import read_yaml
from paper.pipeline.pipelines import PAPER

LEAST = {  # the whole numbers
    "seed": 0,
    "training_seeds": 1,
    "population": 4,
    "iterations": 1,
    "training_scenarios": 1,
    "selection_scenarios": 2,
    "test_scenarios": 2,
    "optimiser_seeds": 1,
    "trade_off_seeds": 1,
    "timed_episodes": 1,
}
GROUPS = {  # of whole numbers from 1
    "reacting": {"training_plants", "generations", "plants", "scenarios"},
    "benchmark": {"plants", "scenarios"},
    "frontier": {"seeds", "test_scenarios", "more_scenarios", "priority_iterations"},
}


def read_parameters(path: Path, names: Collection[str] = PAPER.parameters) -> dict[str, Any]:
    problems = Problems()
    lines = read_yaml(path, problems)  # finds a name that is there twice
    if not isinstance(lines, dict):
        raise InputError(f'{path}: each line must have the form "name: value".')
    values = yaml.safe_load(read_text(path))
    for name, value in values.items():
        place = f"{path}, line {getattr(lines, 'line_of', {}).get(str(name), '?')}"
        if name not in names:
            problems.add(place, f'unknown parameter "{name}".{problems.hint(str(name), names)}')
        elif name in LEAST and not (type(value) is int and value >= LEAST[name]):
            problems.add(place, f"{name} must be a whole number from {LEAST[name]}, not {value!r}.")
        elif name == "beta" and not (type(value) in (int, float) and 0 < value <= 1):
            problems.add(place, f"beta must be above 0 and at most 1, not {value!r}.")
        elif name == "batch_time_spread" and not _is_whole_half_days(value):
            problems.add(
                place, f"{name} must be 0.5, 1, 1.5 or so on up to 10 days, not {value!r}."
            )
        elif name == "widths":
            checked_widths(value, place)
        elif name == "swarm":
            with_changes(Settings(), value, place)
        elif name in GROUPS and not _all_counts(value, GROUPS[name]):
            wanted = ", ".join(sorted(GROUPS[name]))
            problems.add(place, f"{name} must give a whole number from 1 to each of {wanted}.")
        elif name == "dask_scheduler" and not isinstance(value, str | None):
            problems.add(place, f"dask_scheduler must be an address or null, not {value!r}.")
    for name in (name for name in names if name not in values):
        problems.add(str(path), f'the parameter "{name}" is missing. Add it.')
    problems.raise_if_any()
    return dict(values)


def _is_whole_half_days(value: Any) -> bool:
    return type(value) in (int, float) and 0 < value <= 10 and value % 0.5 == 0


def _all_counts(values: Any, names: set[str]) -> bool:
    fits = isinstance(values, dict) and set(values) == names
    return fits and all(type(count) is int and count > 0 for count in values.values())
