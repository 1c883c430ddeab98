"""Checks on the settings of a method."""

import math
from collections.abc import Collection, Mapping, Sized
from dataclasses import asdict, replace
from numbers import Integral, Real
from typing import Any, NamedTuple

from batchsched.support.errors import InputError, did_you_mean

WIDEST = 256


def checked_widths(widths: Any, place: str = "train") -> tuple[int, ...]:
    """The widths of the network's three hidden layers."""
    if not _has_three_items(widths) or not all(map(_is_width, widths)):
        raise InputError(
            f"{place}: widths must be three whole numbers from 1 to {WIDEST}, not {widths!r:.60}."
        )
    return tuple(map(int, widths))


def checked_ranges(ranges: Any) -> tuple[float, ...]:
    """The ranges of the five parts of the network's input."""
    has_five = isinstance(ranges, Collection) and len(ranges) == 5
    if not has_five or not all(map(_Numbers(False, True, False).include, ranges)):
        raise InputError(f"input_ranges must be five numbers above 0, not {ranges!r:.60}.")
    return tuple(map(float, ranges))


def checked_penalty_weight(weight: Any) -> float:
    if not _Numbers(False, False, False).include(weight):
        raise InputError(f"penalty_weight must be a number from 0, not {weight!r:.60}.")
    return float(weight)


def with_changes(settings: Any, changes: Any, place: str) -> Any:
    """A copy of `settings`, a dataclass of switches and of numbers, with checked changes.

    Numbers must be 0 or more. Those that `settings.POSITIVE` names must be above 0, and those
    that `settings.SHARES` names at most 1.
    """
    known = {name: value for name, value in asdict(settings).items() if name != "population"}
    if not isinstance(changes, Mapping):
        raise InputError(f"{place}: must give values to some of {', '.join(known)}.")
    for name, value in changes.items():
        if name not in known:
            hint = did_you_mean(str(name), known) or f" Use one of {', '.join(known)}."
            raise InputError(f'{place}: unknown setting "{name}".{hint}')
        if isinstance(known[name], bool):
            if not isinstance(value, bool):
                raise InputError(f"{place}: {name} must be true or false, not {value!r}.")
            continue
        allowed = _Numbers(
            whole=isinstance(known[name], int),
            positive=name in settings.POSITIVE,
            share=name in settings.SHARES,
        )
        if not allowed.include(value):
            raise InputError(f"{place}: {name} must be {allowed.in_words()}, not {value!r}.")
    return replace(settings, **changes)


class _Numbers(NamedTuple):
    """The values that a setting may take."""

    whole: bool
    positive: bool
    share: bool

    def include(self, value: Any) -> bool:
        if not _is_number(value, Integral if self.whole else Real) or not math.isfinite(value):
            return False
        if self.share and value > 1:
            return False
        return value > 0 if self.positive else value >= 0

    def in_words(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        lower = "above 0" if self.positive else "from 0"
        return f"{kind} {lower} to 1" if self.share else f"{kind} {lower}"


def _has_three_items(value: object) -> bool:
    return isinstance(value, Sized) and len(value) == 3


def _is_width(value: Any) -> bool:
    return _is_number(value, Integral) and 1 <= value <= WIDEST


def _is_number(value: object, kind: type) -> bool:
    """Python counts True and False as whole numbers, and a user does not."""
    return isinstance(value, kind) and not isinstance(value, bool)
