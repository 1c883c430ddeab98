"""The file of a schedule to keep, which need not fit the plant as it is now."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batchsched.milp.problem import Sequences
from batchsched.support.errors import InputError, InputWarning, Problems, warn
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.task_lists import circle_in_words, circle_of
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.schedules.cleaning_done import with_kept_cleaning
from batchsched_planner.files.schedules.recorded_progress import split_off_progress
from batchsched_planner.files.schedules.row_order import in_sequence, sequences_of
from batchsched_planner.files.schedules.timed_rows import (
    BEGUN,
    GONE,
    TimedRow,
    now_of,
    read_every_row,
)
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import listed_tasks
from batchsched_planner.search.keep.keeping import Kept


@dataclass(frozen=True)
class KeptFile:
    """All that a command needs of the file."""

    plant: ExtendedPlant
    name: str
    kept: Kept
    rows: list[TimedRow]  # also those of orders that are GONE

    @property
    def now(self) -> float | None:
        """The time from which a replanned schedule was planned."""
        return now_of(_rows_that_count(self.plant, self.rows))

    def progress(self, now: float | None = None) -> Progress:
        """What the file records, carried on to `now`."""
        plant, problems, rows = self.plant, Problems(), _rows_that_count(self.plant, self.rows)
        if now is not None:
            rows = [row._replace(now=now) for row in rows]
        done, planned = split_off_progress(plant, rows, problems)
        problems.raise_if_any()
        overdue = [row.order for row in planned if row.has_start and row.start < done.now - 1e-3]
        if overdue:
            warn(
                f"{self.name}: {listed_tasks(plant, overdue)} should have begun by "
                f"{as_text(shown(plant, done.now))}, but no progress says so. They are taken to "
                "wait. Give what has begun as progress (--progress)."
            )
        done = done if now is None else replace(done, now=now)  # Without rows, it has no now.
        return with_kept_cleaning(plant, done, self.rows)


def read_kept(path: Path, plant: ExtendedPlant) -> KeptFile:
    """Orders, stages and units that have gone are left out of its sequences, with a warning."""
    problems, (every_row, names) = Problems(), read_every_row(path, plant)
    rows = _without_earlier_parts([row for row in every_row if row.order != GONE])
    first: dict[int, str] = {}
    for row in rows:
        if first.setdefault(row.order, row.place) != row.place:
            what = "its order, at this stage," if plant.routes else "its order"
            problems.add(row.place, f"{what} is also in {first[row.order]}. Keep one.")
    begun = sorted((row for row in rows if row.status in BEGUN), key=lambda row: row.start)
    waiting = [row for row in rows if row.status not in BEGUN]
    planned, times_hold = in_sequence(plant, waiting, path.name, problems)
    problems.raise_if_any()

    starts = {row.order: row.start for row in rows}
    if not times_hold:
        starts |= _new_starts(plant, planned, every_row, path.name)
    prepared_for = {
        row.order: row.prepared_for
        for row in planned
        if row.prepared_for is not None and times_hold
    }
    sequences = sequences_of(plant, [*begun, *planned])
    kept = Kept(sequences, starts, prepared_for=prepared_for, now=now_of(rows) or 0, names=names)
    return KeptFile(plant, path.name, kept, every_row)


def _without_earlier_parts(rows: list[TimedRow]) -> list[TimedRow]:
    def is_counted(row: TimedRow) -> bool:
        return row.status == "fixed" and row.batches_done is not None

    in_turn = sorted(rows, key=lambda row: (not is_counted(row), row.start))
    last = {row.order: row for row in in_turn}
    return [row for row in rows if not is_counted(row) or row is last[row.order]]


def refuse_a_circle(plant: ExtendedPlant, sequences: Sequences, file: str) -> None:
    if plant.rules.waits_for and (circle := circle_of(plant, sequences)):
        raise InputError(f"{file}: {circle_in_words(plant, sequences, circle)}")


def _new_starts(
    plant: ExtendedPlant, planned: Sequence[TimedRow], every_row: Sequence[TimedRow], file: str
) -> dict[int, float]:
    """Of rows that were moved without retiming, as the planner will have seen them."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        done, _ = split_off_progress(plant, _rows_that_count(plant, every_row), Problems())
    done = with_kept_cleaning(plant, done, every_row)
    sequences = sequences_of(plant, [row for row in planned if plant.can_make[row.order, row.unit]])
    refuse_a_circle(plant, sequences, file)
    return {each.order: each.start for each in FixedPlan(plant, sequences, done).planned()}


def _rows_that_count(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> list[TimedRow]:
    """An order that has left the order book counts only if it is recorded as finished."""
    booked = set(plant.orders)

    def was_made(row: TimedRow) -> bool:
        return row.status == "fixed" and row.now is not None and row.end is not None

    return [row for row in rows if row.order != GONE or (row.name not in booked and was_made(row))]
