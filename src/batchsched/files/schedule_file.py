"""Schedules as CSV files or workbooks, ours or made by hand."""

from pathlib import Path
from typing import Any

from batchsched.files.progress_file import progress_from
from batchsched.files.timed_rows import TimedRow, read_timed_rows
from batchsched.files.writers import write_csv, write_workbook
from batchsched.planner.begun_work import Progress
from batchsched.planner.problem import Sequences
from batchsched.planner.schedule import Schedule
from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.simulator import Campaign
from batchsched.support import outputs
from batchsched.support.errors import InputError, Problems
from batchsched.timing.checker import broken_rules
from batchsched.timing.clock import shown
from batchsched.timing.plain import run_from

SUFFIXES = (".csv", ".xlsx")


def load_schedule(path: str | Path, plant: Plant) -> Schedule:
    """Read a schedule, or raise an InputError that names each rule it breaks.

    Its times are checked, and give each unit's sequence. When it is evaluated, each order
    starts as early as it can.
    """
    problems = Problems()
    rows = read_timed_rows(Path(path), plant, problems)
    problems.raise_if_any()

    now = max((row.now for row in rows if row.now is not None), default=None)
    begun = [row for row in rows if now is not None and row.status in ("fixed", "running")]
    progress = Progress() if now is None else progress_from(plant, begun, now, problems)
    planned = sorted(set(rows) - set(begun), key=lambda row: (row.start, row.place))

    campaigns = [_campaign(plant, row) for row in planned]
    places = {campaign: row.place for campaign, row in zip(campaigns, planned, strict=True)}
    fixed = [_campaign(plant, row) for row in begun]
    for message in broken_rules(plant, campaigns, places, fixed):
        placed = message.startswith(Path(path).name)
        problems.found.append(message if placed else f"{Path(path).name}: {message}")
    problems.raise_if_any()
    return Schedule(plant, _sequences(plant, planned), progress)


def _campaign(plant: Plant, row: TimedRow) -> Campaign:
    end = row.end
    if end is None:
        end = [row.start, *run_from(plant, row.order, row.unit, row.start)[1]][-1]
    return Campaign(row.order, row.unit, row.start, end)


def read_sequences(path: Path, plant: Plant) -> Sequences:
    """Of an earlier schedule, which need not fit the plant as it is now."""
    problems = Problems()
    rows = read_timed_rows(path, plant, problems, may_be_older=True)
    first: dict[int, str] = {}
    for row in rows:
        if first.setdefault(row.order, row.place) != row.place:
            problems.add(row.place, f"its order is also in {first[row.order]}. Keep one.")
    problems.raise_if_any()
    return _sequences(plant, sorted(rows, key=lambda row: row.start))


def _sequences(plant: Plant, rows: list[TimedRow]) -> Sequences:
    return tuple(tuple(r.order for r in rows if r.unit == unit) for unit in range(len(plant.units)))


@outputs.save.register
def write_schedule(schedule: Schedule, path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a schedule is written as .csv or .xlsx.")
    plant, progress = schedule.plant, schedule._progress
    chance_late = schedule._tested.chance_late
    status = {work.order: "running" if work.end is None else "fixed" for work in progress.work}
    rows: list[dict[str, Any]] = schedule.rows()
    for row, campaign in zip(rows, schedule._campaigns(), strict=True):
        due = plant.due[campaign.order]
        row["product"] = plant.products[plant.product[campaign.order]]
        row["due"] = None if due == NO_DUE_DATE else shown(plant, due)
        row["chance_late"] = chance_late[row["order"]]
        if progress != Progress():
            row |= {"status": status.get(campaign.order, "planned")}
            row |= {"now": shown(plant, progress.now)}
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
    else:
        write_workbook(path, {"schedule": rows})
