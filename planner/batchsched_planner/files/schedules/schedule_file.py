"""Schedules as CSV files or workbooks, ours or made by hand."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from batchsched.plant import NO_DUE_DATE
from batchsched.support.errors import InputError, Problems
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.files.formats.single_table import CLEANING_SHEET, MOVES_SHEET
from batchsched_planner.files.formats.writers import write_csv, write_workbook
from batchsched_planner.files.schedules.cleaning_done import (
    ends_of_crew_work,
    record_cleaning,
    with_kept_cleaning,
)
from batchsched_planner.files.schedules.given_times import (
    broken_as_timed,
    warn_of_later_starts,
    why_it_cannot_be_timed,
)
from batchsched_planner.files.schedules.recorded_progress import (
    departed_rows,
    progress_cells,
    split_off_progress,
    warn_of_misses,
)
from batchsched_planner.files.schedules.row_order import as_planned, in_sequence, sequences_of
from batchsched_planner.files.schedules.timed_rows import (
    PREPARED_FOR,
    TimedRow,
    read_timed_rows,
)
from batchsched_planner.model.clock import as_text, in_time_unit, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.result import Move, move_rows

SUFFIXES = (".csv", ".xlsx")


def read_schedule(path: Path, plant: ExtendedPlant) -> FixedPlan:
    """Read a schedule, or raise an InputError that names each rule it breaks."""
    problems = Problems()
    rows = read_timed_rows(path, plant, problems)
    problems.raise_if_any()

    progress, planned = split_off_progress(plant, rows, problems)
    warn_of_misses(plant, planned)
    planned, times_hold = in_sequence(plant, planned, path.name, problems)
    if not times_hold:
        _check_units(plant, planned, problems)
    problems.raise_if_any()  # Impossible progress cannot be timed.
    progress = with_kept_cleaning(plant, progress, rows)
    schedule = FixedPlan(plant, sequences_of(plant, planned), progress)
    broken = why_it_cannot_be_timed(schedule, planned) if plant.rules.is_multi_stage else []
    if not broken:
        broken = broken_as_timed(schedule, planned) if times_hold else schedule.broken_rules()
    if plant.rules.crews and times_hold and not broken:
        warn_of_later_starts(schedule, planned)
    for message in broken:
        placed = message.startswith(path.name)
        problems.found.append(message if placed else f"{path.name}: {message}")
    problems.raise_if_any()
    return schedule


def _check_units(plant: ExtendedPlant, rows: Sequence[TimedRow], problems: Problems) -> None:
    for row in rows:
        if not plant.can_make[row.order, row.unit]:
            fault = (
                f'is on "{plant.units[row.unit]}", which has no recipe for it or is not its unit'
            )
            problems.add(row.place, f"order {row.quoted(plant)} {fault}. Move it.")


def write_schedule(
    schedule: FixedPlan,
    path: Path,
    moves: Sequence[Move] = (),
    gain: float | None = None,
    why_moved: str | None = None,
    cleanings: Sequence[dict[str, Any]] = (),
) -> None:
    """A workbook lists the `moves` and the `cleanings` on further sheets."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a schedule is written as .csv or .xlsx.")
    rows = [*_rows(schedule), *departed_rows(schedule)]
    record_cleaning(schedule, rows)
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
        return
    sheets = {"schedule": rows}
    if moves:
        sheets[MOVES_SHEET] = move_rows(schedule.plant, moves)
        if gain is not None:
            sheets[MOVES_SHEET][0]["gain_together"] = round(gain, 2)
        if why_moved:
            sheets[MOVES_SHEET][0]["why"] = why_moved
    if cleanings:
        sheets[CLEANING_SHEET] = list(cleanings)
    write_workbook(path, sheets)


def _rows(schedule: FixedPlan) -> list[dict[str, Any]]:
    plant, rows = schedule.plant, schedule.rows()
    chance_late, past_deadline = schedule.tested.chance_late, schedule.tested.chance_past_deadline
    more = progress_cells(schedule), schedule.sizes(), schedule.batches(), schedule.cleaning()
    clean_at = ends_of_crew_work(schedule)
    for row, campaign, progress, size, batches, cleaning in zip(
        rows, schedule.campaigns, *more, strict=True
    ):
        # Each row of an order shows the due date, the deadline and the risk of the whole order.
        task, order, name = campaign.order, int(plant.last_task[campaign.order]), row["order"]
        row["product"] = plant.products[plant.product[order]]
        row["due"] = None if plant.due[order] == NO_DUE_DATE else shown(plant, plant.due[order])
        row["chance_late"] = None if plant.has_only_a_deadline(order) else chance_late[name]
        if past_deadline:
            row["chance_past_deadline"] = past_deadline.get(name)
        row |= progress
        if task in clean_at and progress.get("status", "planned") == "planned":
            row["clean_at"] = shown(plant, clean_at[task])
        elif clean_at:
            row["clean_at"] = None
        row["size"] = int(size) if size.is_integer() else size
        row["batches"], row["cleaning"] = batches, in_time_unit(plant, cleaning)
        deadline = plant.rules.deadlines.get(order)
        row["deadline"] = None if deadline is None else shown(plant, deadline)
        row["as_planned"] = as_planned(plant, order, campaign.unit, campaign.start)
        if task in schedule.prepared_for:
            row["as_planned"] += PREPARED_FOR + as_text(shown(plant, schedule.prepared_for[task]))
    return rows
