"""The progress that the file of a replanned schedule records, beside its planned rows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from batchsched.support.errors import Problems, warn
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import HardTime, Lost, Progress
from batchsched_planner.files.schedules.progress_rows import progress_from
from batchsched_planner.files.schedules.timed_rows import (
    BEGUN,
    TimedRow,
    now_of,
)
from batchsched_planner.model.clock import shown
from batchsched_planner.model.plant import ExtendedPlant


def split_off_progress(
    plant: ExtendedPlant, rows: Sequence[TimedRow], problems: Problems
) -> tuple[Progress, list[TimedRow]]:
    """The progress that a replanned schedule's file records, and its other rows in their order."""
    now = now_of(rows)
    progress, planned = Progress(), list(rows)
    if now is not None:
        progress = progress_from(plant, [row for row in rows if row.status in BEGUN], now, problems)
        planned = [row for row in rows if row.status not in BEGUN]
    lost = (Lost(row.order, kind, math.inf) for row, kind, _ in _given_up(plant, planned))
    return replace(progress, lost=tuple(lost)), planned


def _given_up(
    plant: ExtendedPlant, rows: Sequence[TimedRow]
) -> Iterator[tuple[TimedRow, HardTime, float]]:
    """The hard times that a best effort has marked. They stay given up if a row is moved."""
    hard_times: dict[HardTime, dict[int, float]] = {
        "fixed_start": plant.rules.fixed_starts,
        "deadline": plant.rules.deadlines,
    }
    for row in rows:
        for kind, limits in hard_times.items():
            if kind in row.misses and row.order in limits:
                yield row, kind, limits[row.order]


def warn_of_misses(plant: ExtendedPlant, planned: Sequence[TimedRow]) -> None:
    for row, kind, limit in _given_up(plant, planned):
        time = row.end if kind == "deadline" else row.start
        if kind == "deadline" and time is not None:
            time += int(plant.wait_after[row.order, row.unit])
        if time is None:
            warn(f'{row.place}: order "{row.name}" may miss its deadline, as "misses" allows.')
        elif time > limit:
            missed = Lost(row.order, kind, time).in_words(plant)
            warn(f"{row.place}: in this best effort, order {missed}.")


def progress_cells(schedule: FixedPlan) -> list[dict[str, Any]]:
    """What a schedule's file says of its progress, for each of its campaigns."""
    progress, reports = schedule.progress, schedule.reports()
    cells: list[dict[str, Any]] = [{} for _ in reports]
    has_counts = any(work and work.batches_done is not None for work in reports)
    has_forecasts = any(work and work.forecast is not None for work in reports)
    missed: dict[int, list[str]] = {}
    for lost in schedule.missed() if progress.lost else ():
        missed.setdefault(lost.order, []).append(lost.kind)
    described = zip(cells, reports, schedule.statuses(), schedule.campaigns, strict=True)
    for row, work, status, campaign in described:
        if replace(progress, lost=()) != Progress():
            row["status"] = "fixed" if status == "done" else status
            row["now"] = shown(schedule.plant, progress.now)
            row["cleaned_for"] = None  # Even if it stays empty, it says that nothing was done.
            if any(each.left for each in progress.cleaned):
                row["cleaning_left"] = None
            if any(each.unit in schedule.plant.rules.washes for each in progress.cleaned):
                row["washed"] = None
        if has_forecasts:
            forecast = work.forecast if work else None
            row["forecast_end"] = None if forecast is None else shown(schedule.plant, forecast)
        if has_counts:
            done = work.batches_done if work else None
            row["batches_done"] = done if done is None or done % 1 else int(done)
        if missed:
            row["misses"] = None if work else " and ".join(missed.get(campaign.order, [])) or None
    return cells


def departed_rows(schedule: FixedPlan) -> list[dict[str, Any]]:
    """More rows for its file: the orders that have gone, and on which some cleaning depends."""
    plant = schedule.plant
    return [
        {
            "order": gone.name,
            "unit": plant.units[gone.unit],
            "start": shown(plant, gone.start),
            "end": shown(plant, gone.end),
            "product": None if gone.product is None else plant.products[gone.product],
            "status": "fixed",
            "now": shown(plant, schedule.progress.now),
        }
        for gone in schedule.progress.departed
    ]
