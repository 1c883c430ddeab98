"""Which of our columns or tables each of a user's names stands for."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from batchsched.support.errors import Problems, listed
from batchsched_planner.files.columns import TABLES, Layout
from batchsched_planner.files.values.measures import (
    split_header,
    suits,
    unit_in_header,
    unread_unit,
)

IGNORE = "ignore"
OwnNames = Mapping[str, str]  # from the `columns` table: a user's header, and our name or IGNORE
_ENDING = re.compile(r"(id|no|nr|num|number|code|name)$")  # as in "Machine ID"


# How far a header is from a column's name. A unit behind the header adds 1.
_RENAMED_BY_USER = -1
_OUR_NAME = 0
_OTHER_NAME = 2  # or any name with an ending such as "ID"
_ITS_NAME = 4  # as "Product name" is


class _Spelling(NamedTuple):
    distance: int
    column: str
    kind: str


class _Reading(NamedTuple):
    """A column that a header may stand for. Readings sort with the nearest first."""

    distance: int
    column: str
    unit: str

    @property
    def rank(self) -> int:
        """The distance, without regard to a unit. Two readings of one rank have equal claims."""
        return self.distance // 2


class Matched(NamedTuple):
    names: dict[str, str]  # the user's, and ours or IGNORE
    units: dict[str, str]  # by our name
    rivals: dict[str, list[str]]  # by our name, the headers that have the same claim to it
    left_over: list[str]


@lru_cache(maxsize=4096)
def normalised(header: str) -> str:
    """`Batch Size`, `batch-size` and `BatchSize` are all the same header."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def columns_line(table: str, column: str | None, header: str) -> str:
    """A row for the table `columns`, in words that suit a plant in any form."""
    middle = f", the column {column}" if column else ""
    return f'a row with the table {table}{middle} and the header "{header}"'


@lru_cache(maxsize=64)
def _spellings(layout: Layout) -> dict[str, _Spelling]:
    """Every usual name of the table's columns, normalised."""
    spellings = {}
    for column in layout.columns:
        for name in column.other_names:
            spellings[normalised(name)] = _Spelling(_OTHER_NAME, column.name, column.kind)
    for column in layout.columns:
        spellings[normalised(column.name)] = _Spelling(_OUR_NAME, column.name, column.kind)
    return spellings


def _readings(header: str, layout: Layout, own: OwnNames) -> list[_Reading]:
    """The header read as a whole, and then as a name with a unit, wherever that gives a column."""
    spellings = _spellings(layout)
    stem, unit = split_header(header)
    for theirs, ours in own.items():
        if normalised(theirs) == normalised(header):
            spelling = spellings.get(normalised(ours))
            kind = spelling.kind if spelling else ""
            return [_Reading(_RENAMED_BY_USER, ours, unit_in_header(header, kind))]
    readings = []
    if whole := spellings.get(normalised(header)):
        is_percent = suits("%", whole.kind) and "%" in header
        readings.append(_Reading(whole.distance, whole.column, "%" if is_percent else ""))
    elif ending := _ENDING.search(normalised(header)):
        named = spellings.get(normalised(header)[: ending.start()])
        if named and named.kind in ("name", "names"):
            distance = _ITS_NAME if ending[0] == "name" else _OTHER_NAME
            readings.append(_Reading(distance, named.column, ""))
    part = spellings.get(normalised(stem))
    if part and suits(unit, part.kind):
        readings.append(_Reading(part.distance + 1, part.column, unit))
    return readings


def known_headers(cells: Sequence[object], layout: Layout, own: OwnNames | None = None) -> float:
    """How many of a row's cells are headers of this table. Our own names count a little more."""
    scores: dict[str, float] = {}
    for cell in cells:
        if not isinstance(cell, str) or len(cell) >= 100:
            continue
        if readings := _readings(cell.strip(), layout, own or {}):
            distance, column, _ = readings[0]
            score = 1 if distance < _OTHER_NAME else 0.9
            scores[column] = max(scores.get(column, 0), score)
    return sum(scores.values())


def _claims(headers: Sequence[str], layout: Layout, own: OwnNames) -> list[tuple[_Reading, int]]:
    """One reading for each header that has any, with the header's position. The nearest lead."""
    readings_at = {
        position: readings
        for position, header in enumerate(headers)
        if (readings := _readings(header, layout, own))
    }
    # "Batch time (min)" is the shortest time beside other batch times, and else in minutes.
    has_other_batch_times = any(
        first.column == "batch_time" or (first.column == "batch_time_max" and not first.unit)
        for first, *_ in readings_at.values()
    )
    claims = []
    for position, readings in readings_at.items():
        prefers_unit = not has_other_batch_times and headers[position].endswith((")", "]"))
        claims.append((readings[-1] if prefers_unit else readings[0], position))
    # Of a day and a time of day for one column, the time is taken, and the day is joined to it.
    return sorted(claims, key=lambda claim: (claim[0], _is_day(headers[claim[1]]), claim[1]))


def _is_day(header: str) -> bool:
    return normalised(header).endswith(("date", "day"))


def _are_day_and_time(first: str, second: str) -> bool:
    """As "Start time" and "Start date" are, and "From" and "Date"."""
    stem = re.sub("(date|day)$", "", normalised(second))
    return _is_day(second) and (not stem or normalised(first) == f"{stem}time")


def match_columns(
    found: Iterable[str], layout: Layout, own: OwnNames, place: str, problems: Problems
) -> Matched:
    """Two headers with the same claim to a column are both left over."""
    headers = list(found)
    matched = Matched({}, {}, {}, [])
    claims: dict[str, list[tuple[_Reading, str]]] = {}  # by column, the nearest first
    for reading, position in _claims(headers, layout, own):
        claims.setdefault(reading.column, []).append((reading, headers[position]))
    matched.names.update((header, IGNORE) for _, header in claims.pop(IGNORE, []))
    for column, ((nearest, header), *others) in claims.items():
        rivals = [
            other
            for reading, other in others
            if reading.rank == nearest.rank and not _are_day_and_time(header, other)
        ]
        if header in rivals or (rivals and nearest.distance == _RENAMED_BY_USER):
            twice = f'the column "{column}" is there twice, as {listed([header, *rivals])}.'
            problems.add(place, f"{twice} Keep one.")
        elif rivals:
            matched.rivals[column] = [header, *rivals]
            continue
        # Beside a product's code, its name is a description.
        matched.names.update((other, IGNORE) for r, other in others if r.distance == _ITS_NAME)
        matched.names[header], matched.units[column] = column, nearest.unit
        kind = _spellings(layout)[normalised(column)].kind
        if not nearest.unit and (unit := unread_unit(header, kind)):
            cure = "Write it as in kg, min or kg/h, and convert the numbers to that."
            problems.add(place, f'the unit "{unit}" of "{header}" is not known. {cure}')

    matched.left_over.extend(header for header in headers if header not in matched.names)
    for theirs, ours in own.items():
        # A log need not use the plant's headers.
        if ours not in (*claims, IGNORE) and layout.name in TABLES:
            hint = problems.hint(theirs, headers) or f" It has {listed(headers)}."
            problems.add(
                place, f'no header "{theirs}", which the table columns gives for {ours}.{hint}'
            )
    as_in_the_file = {
        header: matched.names[header] for header in headers if header in matched.names
    }
    return matched._replace(names=as_in_the_file)
