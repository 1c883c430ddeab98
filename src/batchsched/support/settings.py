"""Checks on the settings of a method."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from numbers import Integral, Real
from typing import Any

from batchsched.support.errors import InputError, did_you_mean

WIDEST = 256


def checked_widths(widths: Any, place: str = "train") -> tuple[int, ...]:
    three = hasattr(widths, "__len__") and len(widths) == 3
    if not three or not all(_is(Integral, each) and 1 <= each <= WIDEST for each in widths):
        raise InputError(
            f"{place}: widths must be three whole numbers from 1 to {WIDEST}, not {widths!r}."
        )
    return tuple(map(int, widths))


def with_changes(settings: Any, changes: Any, place: str) -> Any:
    """A copy of a dataclass of switches and of numbers that are 0 or more. Its fields that
    `settings.POSITIVE` names must be above 0, and those in `settings.SHARES` at most 1."""
    known = {name: value for name, value in asdict(settings).items() if name != "population"}
    if not isinstance(changes, Mapping):
        raise InputError(f"{place}: must give values to some of {', '.join(known)}.")
    for name, value in changes.items():
        if name not in known:
            hint = did_you_mean(str(name), known) or f" Use one of {', '.join(known)}."
            raise InputError(f'{place}: unknown setting "{name}".{hint}')
        if isinstance(known[name], bool):
            wanted, valid = "true or false", isinstance(value, bool)
        else:
            whole, positive = isinstance(known[name], int), name in settings.POSITIVE
            most = 1 if name in settings.SHARES else math.inf
            wanted = f"a {'whole ' * whole}number {'above' if positive else 'from'} 0"
            wanted += " to 1" * (most == 1)
            valid = _is(Integral if whole else Real, value) and math.isfinite(value)
            valid = valid and 0 <= value <= most and (value > 0 or not positive)
        if not valid:
            raise InputError(f"{place}: {name} must be {wanted}, not {value!r}.")
    return replace(settings, **changes)


def _is(kind: type, value: object) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
