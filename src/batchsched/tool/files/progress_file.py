"""Progress: work that has finished or is running. It is fact, so only the impossible is refused."""

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from batchsched.support.errors import InputError, Problems, warn
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import end_once_begun
from batchsched.tool.engine.progress import Progress, Reported
from batchsched.tool.files.left_overs import words
from batchsched.tool.files.quantities import Scales
from batchsched.tool.files.reader import Reader
from batchsched.tool.files.tables import Row, Table
from batchsched.tool.files.timed_rows import NOW, TimedRow, read_timed_rows, steps_in
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.model.plant import ExtendedPlant

BEGUN = ("fixed", "running")  # statuses in a schedule's file


def read_progress(
    plant: ExtendedPlant, path: str | Path | None, now: float | datetime | str | None
) -> Progress:
    if now is None:
        if path is not None:
            raise InputError("Progress needs the time to plan from. Give it as now (--now).")
        return Progress()
    problems = Problems()
    now_in_steps = _read_now(plant, now, problems)
    rows = read_timed_rows(Path(path), plant, problems) if path is not None else []
    _check_statuses(rows, problems)
    progress = progress_from(plant, rows, now_in_steps, problems)
    problems.raise_if_any()
    return progress


def _read_now(plant: ExtendedPlant, now: float | datetime | str, problems: Problems) -> float:
    """In steps. If it cannot be read it is infinite, so that the rows can still be checked."""
    row = Row("--now", {"now": now})
    table = Table(row.place, [row], point_is_decimal=True)
    reader = Reader(table, problems, Scales(plant.time_unit, plant.start))
    steps = steps_in(reader, plant, row, NOW)
    if steps is None:
        return math.inf
    if steps < 0:
        problems.add(row.place, "lies before the plant's start. Give a later time.")
    return steps


def _check_statuses(rows: Sequence[TimedRow], problems: Problems) -> None:
    for row in rows:
        if row.status == "planned":
            cure = "Clear that status if it has begun, or remove it."
            problems.add(row.place, f'is only "planned". {cure}')
        if words.CANCELLED.fullmatch(row.status):
            problems.add(row.place, f'is "{row.status}", so its order is not made. Remove the row.')
        if row.end is None and row.status in ("done", "finished", "complete", "completed"):
            problems.add(row.place, f'is "{row.status}", but has no end. Fill it in.')
    running = [row.place for row in rows if row.status == "running"]
    if running:
        warn(
            f'{running[0]}: with the status "running", an end is ignored. Clear it to fix the end.'
        )


def split_off_progress(
    plant: ExtendedPlant, rows: Sequence[TimedRow], problems: Problems
) -> tuple[Progress, list[TimedRow]]:
    """The progress that a replanned schedule's file records, and its other rows in their order."""
    now = max((row.now for row in rows if row.now is not None), default=None)
    if now is None:
        return Progress(), list(rows)
    begun = [row for row in rows if row.status in BEGUN]
    planned = [row for row in rows if row.status not in BEGUN]
    return progress_from(plant, begun, now, problems), planned


def progress_cells(schedule: FixedPlan) -> list[dict[str, Any]]:
    """What a schedule's file says of its progress, for each of its campaigns."""
    progress = schedule.progress
    if progress == Progress():
        return [{} for _ in schedule.campaigns]
    status = {work.order: "running" if work.end is None else "fixed" for work in progress.work}
    now = shown(schedule.plant, progress.now)
    return [
        {"status": status.get(campaign.order, "planned"), "now": now}
        for campaign in schedule.campaigns
    ]


def progress_from(
    plant: ExtendedPlant, rows: Sequence[TimedRow], now: float, problems: Problems
) -> Progress:
    rows = sorted(rows, key=lambda row: (row.start, row.end is None, row.end))
    first_place: dict[int, str] = {}
    last: dict[int, TimedRow] = {}
    for row in rows:
        order, unit = f'order "{plant.orders[row.order]}"', f'"{plant.units[row.unit]}"'
        if first_place.setdefault(row.order, row.place) != row.place:
            problems.add(row.place, f"{order} is also in {first_place[row.order]}. Keep one.")
        if not plant.can_make[row.order, row.unit]:
            problems.add(
                row.place, f"{unit} has no recipe for {order}, or is not its unit. Correct it."
            )
        elif row.end is None and _latest_end(plant, row) < now < math.inf:
            has_no_longest_time = plant.has_own_distribution(row.order, row.unit)
            taken_to = "run on" if has_no_longest_time else "end now"
            warn(f"{row.place}: {order} should have ended by now, and is taken to {taken_to}.")
        if row.start > now:
            cure = "List only work that has begun."
            problems.add(row.place, f"{order} starts after {as_text(shown(plant, now))}. {cure}")
        previous = last.get(row.unit)
        if previous and (previous.end is None or previous.end > row.start):
            other = plant.orders[previous.order]
            cure = f'Give "{other}" an end no later than this start.'
            problems.add(row.place, f'{order} starts on {unit} while "{other}" runs. {cure}')
        last[row.unit] = row
    return Progress(tuple(Reported(row.order, row.unit, row.start, row.end) for row in rows), now)


def _latest_end(plant: ExtendedPlant, row: TimedRow) -> float:
    """When running work ends if every batch takes its longest time."""
    order, unit = row.order, row.unit
    batch_times = [plant.batch_time_max[order, unit]] * plant.batches[order, unit]
    return end_once_begun(plant, order, unit, row.start, batch_times)
