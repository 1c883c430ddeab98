"""params.yaml, checked: papermill itself only warns of a misspelt parameter."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

from batchsched.pso_sa import Settings
from batchsched.support.errors import InputError, Problems
from batchsched.support.settings import checked_widths, with_changes

LEAST = {  # the whole numbers
    "seed": 0,
    "training_seeds": 1,
    "population": 4,
    "iterations": 1,
    "training_scenarios": 1,
    "selection_scenarios": 2,
    "test_scenarios": 2,
    "optimiser_seeds": 1,
    "settings_seeds": 1,
    "trade_off_seeds": 1,
    "timed_episodes": 1,
    "fair_test_plants": 1,
    "fair_test_seeds": 1,
    "fair_test_scenarios": 10,
}
SHARES = ("beta", "exact_effort")
NAMES = (
    *LEAST,
    *SHARES,
    "penalty_weight",
    "batch_time_spread",
    "widths",
    "swarm",
    "dask_scheduler",
)
QUICK = {  # the small budget of `make quick`
    "training_seeds": 2,
    "population": 20,
    "iterations": 20,
    "training_scenarios": 16,
    "selection_scenarios": 40,
    "test_scenarios": 10,
    "settings_seeds": 1,
    "optimiser_seeds": 1,
    "trade_off_seeds": 1,
    "timed_episodes": 1,
    "fair_test_plants": 1,
    "fair_test_seeds": 1,
    "fair_test_scenarios": 100,
    "exact_effort": 0.01,
}


def read_parameters(path: Path) -> dict[str, Any]:
    """As YAML 1.2, which DVC writes. In the older YAML of PyYAML, 1e-05 would be text."""
    try:
        values, with_lines = YAML(typ="safe", pure=True).load(path), YAML().load(path)
    except (OSError, YAMLError) as error:
        raise InputError(f"{path}: {error}".partition("\n\n")[0]) from None
    if not isinstance(values, dict):
        raise InputError(f'{path}: each line must have the form "name: value".')
    problems = Problems()
    for name, value in values.items():
        place = f"{path}, line {with_lines.lc.key(name)[0] + 1}"
        if name not in NAMES:
            problems.add(place, f'unknown parameter "{name}".{problems.hint(str(name), NAMES)}')
        elif name == "widths":
            checked_widths(value, place)
        elif name == "swarm":
            with_changes(Settings(), value, place)
        elif wanted := _wanted_instead(name, value):
            problems.add(place, f"{name} must be {wanted}, not {value!r}.")
    for name in (name for name in NAMES if name not in values):
        problems.add(str(path), f'the parameter "{name}" is missing. Add it.')
    problems.raise_if_any()
    return values


def _wanted_instead(name: str, value: Any) -> str | None:
    is_number = type(value) in (int, float)
    if name in LEAST and not (type(value) is int and value >= LEAST[name]):
        return f"a whole number from {LEAST[name]}"
    if name in SHARES and not (is_number and 0 < value <= 1):
        return "above 0 and at most 1"
    if name == "penalty_weight" and not (is_number and 0 <= value < float("inf")):
        return "a number from 0"
    if name == "batch_time_spread" and not (is_number and 0 < value <= 10 and value % 0.5 == 0):
        return "0.5, 1, 1.5 or so on up to 10 days"
    if name == "dask_scheduler" and not isinstance(value, str | None):
        return "an address or null"
    return None


def widths_and_swarm(widths: Any, swarm: Any) -> tuple[tuple[int, ...], dict[str, Any]]:
    """A notebook's two parameters, checked. papermill's `-p` hands them over as text."""
    read = YAML(typ="safe", pure=True).load
    widths, swarm = (read(each) if isinstance(each, str) else each for each in (widths, swarm))
    with_changes(Settings(), swarm, "swarm")
    return checked_widths(widths, "The notebook"), dict(swarm)
