"""Schedules as CSV files or workbooks, ours or made by hand."""

from pathlib import Path
from typing import Any

from batchsched.milp.problem import Sequences
from batchsched.plant import NO_DUE_DATE
from batchsched.simulator import Campaign
from batchsched.support.errors import InputError, Problems
from batchsched.tool.engine.checker import broken_rules
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import run_from
from batchsched.tool.files.progress_file import progress_cells, split_off_progress
from batchsched.tool.files.timed_rows import TimedRow, read_timed_rows
from batchsched.tool.files.writers import write_csv, write_workbook
from batchsched.tool.model.clock import shown
from batchsched.tool.model.plant import ExtendedPlant

SUFFIXES = (".csv", ".xlsx")


def read_schedule(path: Path, plant: ExtendedPlant) -> FixedPlan:
    """Read a schedule, or raise an InputError that names each rule it breaks."""
    problems = Problems()
    rows = read_timed_rows(path, plant, problems)
    problems.raise_if_any()

    progress, planned = split_off_progress(plant, rows, problems)
    planned.sort(key=lambda row: (row.start, row.place))

    campaigns = [_campaign(plant, row) for row in planned]
    places = {campaign: row.place for campaign, row in zip(campaigns, planned, strict=True)}
    problems.raise_if_any()  # Impossible progress cannot be timed.
    fixed = progress.campaigns(plant)
    for message in broken_rules(plant, campaigns, places, fixed):
        placed = message.startswith(path.name)
        problems.found.append(message if placed else f"{path.name}: {message}")
    problems.raise_if_any()
    return FixedPlan(plant, _sequences(plant, planned), progress)


def _campaign(plant: ExtendedPlant, row: TimedRow) -> Campaign:
    end = row.end
    if end is None:
        _, batch_ends = run_from(plant, row.order, row.unit, row.start)
        end = batch_ends[-1] if batch_ends else row.start  # The unit may have no recipe for it.
    return Campaign(row.order, row.unit, row.start, end)


def read_sequences(path: Path, plant: ExtendedPlant) -> Sequences:
    """Each unit's orders in an earlier schedule, which need not fit the plant as it is now."""
    problems = Problems()
    rows = read_timed_rows(path, plant, problems, may_be_older=True)
    first: dict[int, str] = {}
    for row in rows:
        if first.setdefault(row.order, row.place) != row.place:
            problems.add(row.place, f"its order is also in {first[row.order]}. Keep one.")
    problems.raise_if_any()
    return _sequences(plant, sorted(rows, key=lambda row: row.start))


def _sequences(plant: ExtendedPlant, rows: list[TimedRow]) -> Sequences:
    units = range(len(plant.units))
    return tuple(tuple(row.order for row in rows if row.unit == unit) for unit in units)


def write_schedule(schedule: FixedPlan, path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a schedule is written as .csv or .xlsx.")
    plant = schedule.plant
    chance_late, past_deadline = schedule.tested.chance_late, schedule.tested.chance_past_deadline
    rows: list[dict[str, Any]] = schedule.rows()
    for row, campaign in zip(rows, schedule.campaigns, strict=True):
        due = plant.due[campaign.order]
        row["product"] = plant.products[plant.product[campaign.order]]
        row["due"] = None if due == NO_DUE_DATE else shown(plant, due)
        can_be_late = not plant.has_only_a_deadline(campaign.order)
        row["chance_late"] = chance_late[row["order"]] if can_be_late else None
        if past_deadline:
            row["chance_past_deadline"] = past_deadline.get(row["order"])
    for row, cells in zip(rows, progress_cells(schedule), strict=True):
        row |= cells
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
    else:
        write_workbook(path, {"schedule": rows})
