"""The names that a cell lists, and the numbers within a name."""

import re
from collections.abc import Collection

MOST_COMMAS_IN_A_NAME = 5


def split_names(text: str, known: Collection[str]) -> list[str]:
    """A name may hold a comma itself, so the longest that is known is taken."""
    if text in known:
        return [text]
    parts, names = re.split(r"([,;|\n])", text), []  # with the separators between them
    while parts:
        counts = range(min(len(parts), 2 * MOST_COMMAS_IN_A_NAME + 1), 0, -2)
        count = next((n for n in counts if "".join(parts[:n]).strip() in known), 1)
        names.append("".join(parts[:count]).strip())
        parts = parts[count + 1 :]
    return [name for name in names if name]


def numbers_in(name: str) -> tuple[str, ...]:
    return tuple(digits.lstrip("0") for digits in re.findall(r"\d+", name))
