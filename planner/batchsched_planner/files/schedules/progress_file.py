"""Progress, in a log of its own or in the file of a replanned schedule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import cleaning_after
from batchsched_planner.engine.reported.progress import HardTime, Lost, Progress
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.schedules.cleaning_done import (
    with_kept_cleaning,
    with_reported_cleaning,
)
from batchsched_planner.files.schedules.progress_rows import progress_from
from batchsched_planner.files.schedules.progress_warnings import warn_of_the_log
from batchsched_planner.files.schedules.timed_rows import (
    BEGUN,
    GONE,
    NOW,
    TimedRow,
    now_of,
    read_every_row,
    read_timed_rows,
    steps_in,
)
from batchsched_planner.files.values import words
from batchsched_planner.model.clock import shown
from batchsched_planner.model.plant import ExtendedPlant


def read_progress(
    plant: ExtendedPlant,
    path: str | Path | None,
    now: float | datetime | str | None,
    kept: Path | None = None,
) -> Progress:
    """`kept` is the file of the schedule that the floor has been working to."""
    if now is None:
        if path is not None:
            raise InputError("Progress needs the time to plan from. Give it as now (--now).")
        return Progress()
    problems = Problems()
    now_in_steps = _read_now(plant, now, problems)
    rows = read_timed_rows(Path(path), plant, problems, is_log=True) if path is not None else []
    _check_statuses(rows, problems)
    rows = [row for row in rows if row.status != "planned"]  # One problem has named them.
    earlier = read_every_row(kept, plant) if kept else []
    if path is None and now_in_steps < math.inf:
        _check_work_in_doubt(plant, earlier, now_in_steps, problems)
    rows = _with_products(rows, earlier)
    recalled = _recalled(rows, earlier, now_in_steps) if path is not None else []
    progress = progress_from(plant, [*recalled, *rows], now_in_steps, problems)
    problems.raise_if_any()
    progress = with_reported_cleaning(plant, progress, rows, problems)
    problems.raise_if_any()
    warn_of_the_log(plant, rows, progress)
    return with_kept_cleaning(plant, progress, earlier)


def _check_work_in_doubt(
    plant: ExtendedPlant, earlier: Sequence[TimedRow], now: float, problems: Problems
) -> None:
    """An order that has left the book was either made or cancelled, and only a log can tell."""
    last: list[int | None] = plant.last_product.tolist()
    for row in sorted(earlier, key=lambda row: row.start):
        if row.status in BEGUN:
            last[row.unit] = row.product
        elif row.order == GONE and row.start < now and (row.start >= 0 or (row.end or 0) > 0):
            if_made, if_not = (
                cleaning_after(plant, row.unit, product)
                for product in (row.product, last[row.unit])
            )
            if row.unit in plant.rules.washes or (if_made != if_not).any():
                problems.add(
                    row.place,
                    f'order "{row.name}" was to have begun by now, and has left the order book. '
                    f'The next cleaning on "{plant.units[row.unit]}" depends on whether it was '
                    "made. Give what has begun as progress (--progress), or remove this row if "
                    "it was not made.",
                )


def _with_products(rows: Sequence[TimedRow], earlier: Sequence[TimedRow]) -> list[TimedRow]:
    """The kept schedule may know what an order made, which has since left the order book."""
    products = {row.name: row.product for row in earlier if row.order == GONE}
    return [
        row._replace(product=products.get(row.name))
        if row.order == GONE and row.product is None
        else row
        for row in rows
    ]


def _recalled(rows: Sequence[TimedRow], earlier: Sequence[TimedRow], now: float) -> list[TimedRow]:
    """Finished work that the kept schedule records, and that has left both the order book and the
    log. A unit's next cleaning and wash still depend on it."""
    recorded = now_of(earlier)
    if recorded is None or not 0 <= recorded <= now:
        return []
    logged, log_begins = {(row.name, row.unit) for row in rows}, dict[int, float]()
    for row in rows:
        log_begins[row.unit] = min(row.start, log_begins.get(row.unit, now))
    return [
        row
        for row in earlier
        if row.order == GONE
        and row.status == "fixed"
        and (row.name, row.unit) not in logged
        and row.end is not None
        and row.end <= log_begins.get(row.unit, now)
    ]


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
    if planned := [row for row in rows if row.status == "planned"]:
        fault = 'is only "planned". Clear that status if it has begun, or remove it.'
        if len(planned) > 1:
            others = listed(dict.fromkeys(row.name for row in planned[1:]))
            fault += f" The same goes for {others}."
        if planned[0].now is not None:
            fault += " To go on from a replanned schedule as it is, give it only as --keep."
        problems.add(planned[0].place, fault)
    for row in rows:
        stopped_short = row.end is not None and row.batches_done is not None
        if row.status in words.CANCELLED and row.order != GONE and not stopped_short:
            cure = "Remove the row, or give it an end and its batches_done."
            problems.add(row.place, f'is "{row.status}", so its order is not made. {cure}')
        if row.end is None and row.status in ("done", "finished", "complete", "completed"):
            problems.add(row.place, f'is "{row.status}", but has no end. Fill it in.')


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
