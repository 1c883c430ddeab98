"""How bad input is reported."""

import difflib
import warnings
from collections.abc import Iterable

MOST_PROBLEMS_SHOWN = 200


class InputError(ValueError):
    """Input that cannot be used. `problems` holds one message for each thing to mend."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """The problems, cut short if there are many."""
        lines = list(self.problems[:MOST_PROBLEMS_SHOWN])
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more.")
        return lines


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its author meant."""


class Problems:
    """Collects problems, so that they can all be reported at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, place: str, message: str) -> None:
        self.found.append(f"{place}: {message}")

    def hint(self, name: str, known: Iterable[str]) -> str:
        """A spelling hint, as long as it would be shown: hints are slow to find."""
        return did_you_mean(name, known) if len(self.found) < MOST_PROBLEMS_SHOWN else ""

    def raise_if_any(self) -> None:
        if self.found:
            raise InputError(*dict.fromkeys(self.found))


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` is most likely a misspelling of."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    match = closest(name, known)
    return f' Did you mean "{match}"?' if match else ""


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names for a message: quoted, and cut short if there are many."""
    quoted = [f'"{name}"' for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def check_at_least(least: int, **values: float) -> None:
    for name, value in values.items():
        if not value >= least:
            raise InputError(f"{name} must be {least} or more, not {value}.")


def check_made_by(maker: str, kind: type, value: object) -> None:
    if not isinstance(value, kind):
        raise InputError(f"Expected what {maker} returns, not {value!r:.60}.")
