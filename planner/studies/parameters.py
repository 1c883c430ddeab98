"""Reading params.yaml, so that a slip stops the run before any work is done."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, YAMLError

from batchsched.support.errors import InputError, did_you_mean


class Kind(NamedTuple):
    in_words: str
    includes: Callable[[Any], bool]


SEED = Kind("a whole number from 0", lambda value: type(value) is int and value >= 0)
COUNT = Kind("a whole number from 1", lambda value: type(value) is int and value >= 1)
SECONDS = Kind(
    "a number above 0, or null",
    lambda value: value is None or (type(value) in (int, float) and value > 0),
)
ADDRESS = Kind("an address, or null", lambda value: isinstance(value, str | None))
EXPECTED = {
    "seed": SEED,
    "test_scenarios": COUNT,
    "search_seconds": SECONDS,
    "reacting": dict.fromkeys(
        ["training_plants", "generations", "plants", "orders", "scenarios"], COUNT
    ),
    "benchmark": {"plants": COUNT, "scenarios": COUNT},
    "dask_scheduler": ADDRESS,
}


def read_parameters(path: Path) -> dict[str, Any]:
    try:
        values = YAML(typ="safe").load(path)  # Unlike PyYAML, it refuses a repeated name.
    except (OSError, YAMLError) as error:
        raise InputError(f"{path}: cannot be read. {error}") from None
    if problems := list(_problems(values, EXPECTED, str(path))):
        raise InputError(*problems)
    return values


def _problems(values: Any, expected: Mapping[str, Any], place: str) -> Iterator[str]:
    if not isinstance(values, dict):
        yield f"{place}: must give a value to each of {', '.join(expected)}."
        return
    for name in values:
        if name not in expected:
            yield f'{place}: unknown parameter "{name}".{did_you_mean(str(name), expected)}'
    for name, kind in expected.items():
        if name not in values:
            yield f'{place}: the parameter "{name}" is missing. Add it.'
        elif isinstance(kind, dict):
            yield from _problems(values[name], kind, f"{place}, {name}")
        elif not kind.includes(values[name]):
            yield f"{place}: {name} must be {kind.in_words}, not {values[name]!r}."
