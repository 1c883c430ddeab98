"""Which of our columns or tables each of a user's names stands for."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from batchsched.support.errors import Problems, closest, listed
from batchsched.tool.files.columns import Layout
from batchsched.tool.files.measures import LENGTH_KINDS, split_header, suits, time_units_in

IGNORE = "ignore"
OwnNames = Mapping[str, str]  # from the `columns` table: a user's header, and our name or IGNORE
# Short names that many other words resemble, such as "date" and "rate".
_EASILY_MISTAKEN = ("rate", "line", "unit", "demand", "columns", "shifts", "pause")


class Matched(NamedTuple):
    names: dict[str, str]  # the user's, and ours
    units: dict[str, str]  # by our name
    left_over: list[str]


@lru_cache(maxsize=4096)
def normalised(header: str) -> str:
    """`Batch Size`, `batch-size` and `BatchSize` are all the same header."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def columns_line(table: str, column: str | None, header: str) -> str:
    middle = f" column: {column}," if column else ""
    return f'{{table: {table},{middle} header: "{header}"}}'


def settle(table: str, column: str | None, header: str) -> str:
    """The cure for a name that may or may not be ours."""
    other = columns_line(table, IGNORE, header) if column else columns_line(IGNORE, None, header)
    return (
        f"If so, rename it or add {columns_line(table, column, header)} to the table columns. "
        f"If not, add {other}."
    )


def misspelling_of(name: str, known: Sequence[str]) -> str | None:
    """Catches `due (planned)` as well as `wieght`."""
    rest = re.sub(r"[(\[].*|[\W_]*(date|time|times)$", "", name, flags=re.IGNORECASE)
    distinct = [each for each in known if each not in _EASILY_MISTAKEN]
    return closest(name, distinct, 0.75) or closest(rest, known, 0.9) or closest(name, known, 0.9)


@lru_cache(maxsize=64)
def _spellings(layout: Layout) -> dict[str, tuple[int, str, str]]:
    """How near each name is to ours, which column it stands for, and that column's kind."""
    spellings = {normalised(n): (2, c.name, c.kind) for c in layout.columns for n in c.other_names}
    return spellings | {normalised(c.name): (0, c.name, c.kind) for c in layout.columns}


def _readings(header: str, layout: Layout, own: OwnNames) -> list[tuple[int, str, str]]:
    """Each column that a header may be, with its unit. The nearest has the lowest number."""
    spellings, (stem, unit) = _spellings(layout), split_header(header)
    for theirs, ours in own.items():
        if normalised(theirs) == normalised(header):
            kind = spellings.get(normalised(ours), (0, "", ""))[2]
            if not suits(unit, kind):  # as in "Minutes per batch"
                named = time_units_in([header.replace("_", " ")], r"\b")
                unit = named.pop() if kind in LENGTH_KINDS and len(named) == 1 else ""
            return [(-1, ours, unit)]
    readings = []
    if whole := spellings.get(normalised(header)):
        readings.append((whole[0], whole[1], ""))
    if (part := spellings.get(normalised(stem))) and suits(unit, part[2]):
        readings.append((part[0] + 1, part[1], unit))
    return readings


def known_headers(cells: Sequence[object], layout: Layout, own: OwnNames | None = None) -> float:
    """How many of a row's cells are headers of this table. Our own names count a little more."""
    nearest: dict[str, float] = {}
    for cell in cells:
        if isinstance(cell, str) and len(cell) < 100:
            for distance, name, _ in _readings(cell.strip(), layout, own or {})[:1]:
                nearest[name] = max(nearest.get(name, 0), 1 if distance < 2 else 0.9)
    return sum(nearest.values())


def match_columns(
    found: Iterable[str], layout: Layout, own: OwnNames, place: str, problems: Problems
) -> Matched:
    """A near miss is a problem, and so are two headers with the same claim to a column."""
    headers = list(found)
    readings = [_readings(header, layout, own) for header in headers]
    # "Batch time (min)" is the shortest time beside other batch times, and else in minutes.
    ranged = any(
        each[0][1] == "batch_time" or each[0][1:] == ("batch_time_max", "")
        for each in readings
        if each
    )
    claims = sorted(
        (*each[-1 if not ranged and header[-1] in ")]" else 0], at)
        for at, (header, each) in enumerate(zip(headers, readings, strict=True))
        if each
    )
    matched = Matched({}, {}, [])
    taken: dict[str, tuple[int, str]] = {}
    settled = set()
    for distance, name, unit, at in claims:
        if name != IGNORE and name not in taken:
            taken[name], matched.names[headers[at]], matched.units[name] = (
                (distance, headers[at]),
                name,
                unit,
            )
        elif name != IGNORE and distance // 2 > taken[name][0] // 2:
            continue
        elif name != IGNORE:
            both = f'as "{taken[name][1]}" and "{headers[at]}"'
            either = (columns_line(layout.name, IGNORE, h) for h in (taken[name][1], headers[at]))
            cure = f"add {' or '.join(either)} to the table columns"
            problems.add(place, f'the column "{name}" is there twice, {both}. Keep one, or {cure}.')
        settled.add(at)

    absent = [name for name in layout.known if name not in taken]
    for header in (header for at, header in enumerate(headers) if at not in settled):
        if meant := misspelling_of(header, absent):
            cure = settle(layout.name, meant, header) if layout.also else "Rename it."
            problems.add(place, f'unknown column "{header}". Did you mean "{meant}"? {cure}')
        else:
            matched.left_over.append(header)
    for theirs, ours in own.items():
        if ours in absent:
            hint = problems.hint(theirs, headers) or f" It has {listed(headers)}."
            problems.add(
                place, f'no header "{theirs}", which the table columns gives for {ours}.{hint}'
            )
    return matched
