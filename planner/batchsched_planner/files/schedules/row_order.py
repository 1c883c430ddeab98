"""Whether a schedule's sequence is that of its times, or that of its rows.

It is that of the times, unless the file is one of ours that was rearranged without retiming. Its
column `as_planned` tells: it holds each row's order, unit and start, as they were written.
"""

import warnings
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from batchsched.milp.problem import Sequences
from batchsched.simulator import Campaign
from batchsched.support.errors import InputWarning, Problems, warn
from batchsched_planner.files.schedules.timed_rows import GONE, TimedRow
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import listed_tasks, stage_key
from batchsched_planner.search.keep.keeping import moved_orders

AT = " at "
MOST_PLACES_NAMED = 5


class Sequenced(NamedTuple):
    rows: list[TimedRow]  # each unit's in their sequence
    times_hold: bool


def as_planned(plant: ExtendedPlant, order: int, unit: int, start: float) -> str:
    return f"{plant.order_name(order)} on {plant.units[unit]}{AT}{as_text(shown(plant, start))}"


def in_sequence(
    plant: ExtendedPlant, rows: Sequence[TimedRow], file: str, problems: Problems
) -> Sequenced:
    """`rows` are the planned ones, from the top of the file down."""
    by_time = sorted(rows, key=lambda row: (row.start, row.place))
    out_of_turn = moved_orders(sequences_of(plant, by_time), sequences_of(plant, rows))
    if not any(row.as_planned for row in rows) or any(_is_retimed(plant, row) for row in rows):
        for row in rows:
            if not row.has_start:
                problems.add(
                    row.place, "start is missing. Other starts were changed, so fill it in."
                )
        if out_of_turn and any(row.as_planned is not None for row in rows):
            names = listed_tasks(plant, out_of_turn)
            warn(
                f"{file}: the rows of {names} are not in the order of their starts, "
                "which give the sequence. To let the rows give it, move them in a newly written "
                "schedule, and leave its times as they are."
            )
        return Sequenced(by_time, times_hold=True)

    changed = [row.order for row in rows if row.as_planned != _as_it_is(plant, row)]
    if out_of_turn and not changed and (column := _sorted_by(plant, rows)):
        warn(f'{file}: is sorted by "{column}" across all units, so its starts give the sequence.')
        return Sequenced(by_time, times_hold=True)
    if moved := list(dict.fromkeys([*changed, *out_of_turn])):
        warn(
            f"{file}: {listed_tasks(plant, moved)} changed place. So each unit runs its rows from "
            f"the top down, and the times are worked out anew. {_new_places(plant, rows, moved)}"
        )
    return Sequenced(list(rows), times_hold=not moved)


def sequences_of(plant: ExtendedPlant, in_turn: Sequence[TimedRow | Campaign]) -> Sequences:
    units = range(len(plant.units))
    return tuple(tuple(each.order for each in in_turn if each.unit == unit) for unit in units)


def is_rearranged(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> bool:
    """Whether `in_sequence` would work out the times of these planned rows anew."""
    booked = [row for row in rows if row.order != GONE]
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return not in_sequence(plant, booked, "", Problems()).times_hold


def _new_places(plant: ExtendedPlant, rows: Sequence[TimedRow], moved: Sequence[int]) -> str:
    """A row whose unit alone was changed may land first or last on it, which can surprise."""
    places = []
    last_on: dict[int, str] = {}
    for row in rows:
        if row.order in moved[:MOST_PLACES_NAMED]:
            turn = f"follows {last_on[row.unit]}" if row.unit in last_on else "goes next"
            places.append(f'{row.quoted(plant)} {turn} on "{plant.units[row.unit]}".')
        last_on[row.unit] = row.quoted(plant)
    return " ".join(places)


def _as_it_is(plant: ExtendedPlant, row: TimedRow) -> str:
    return as_planned(plant, row.order, row.unit, row.start) if row.has_start else "not timed"


def _is_retimed(plant: ExtendedPlant, row: TimedRow) -> bool:
    written = (row.as_planned or "").rpartition(AT)[2]
    return row.has_start and written != as_text(shown(plant, row.start))


def _sorted_by(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> str | None:
    """A sort that mixes up the units is a way to look at the schedule, and no new sequence."""
    stretches = [unit for unit, _ in groupby(row.unit for row in rows)]
    if len(stretches) == len(set(stretches)):
        return None
    orders = plant.last_task[[row.order for row in rows]]
    columns: dict[str, list[Any]] = {
        "order": [row.name.casefold() for row in rows],
        "start": [row.start for row in rows],
        "end": [row.end or 0 for row in rows],
        "due": plant.due[orders].tolist(),
        "size": plant.size[orders].tolist(),
        "product": [plant.products[product].casefold() for product in plant.product[orders]],
        "chance_late": [row.chance_late for row in rows],
    }
    if plant.routes:
        stages = [stage_key(plant.stage_name(row.order)) for row in rows]
        columns["stage"] = [(isinstance(stage, str), stage) for stage in stages]
    for name, values in columns.items():
        if len(set(values)) > 1 and any(
            all(first <= second for first, second in pairwise(each))
            for each in (values, values[::-1])
        ):
            return name
    return None
