"""Progress in a log of its own, as of `now`."""

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from batchsched.support.errors import InputError, Problems, listed
from batchsched_planner.engine.reported.idle_units import cleaning_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.fields.options import option_reader
from batchsched_planner.files.fields.quantities import Scales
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
    read_timed_rows,
    steps_in,
)
from batchsched_planner.files.values import words
from batchsched_planner.model.plant import ExtendedPlant


def read_progress(
    plant: ExtendedPlant,
    path: str | Path | None,
    now: float | datetime | str | None,
    earlier: Sequence[TimedRow] = (),
) -> Progress:
    """`earlier` are all the rows of the schedule that the floor has been working to."""
    if now is None:
        if path is not None:
            raise InputError("Progress needs the time to plan from. Give it as now (--now).")
        return Progress()
    problems = Problems()
    now_in_steps = _read_now(plant, now, problems)
    rows = read_timed_rows(Path(path), plant, problems, is_log=True) if path is not None else []
    _check_statuses(rows, problems)
    rows = [row for row in rows if row.status != "planned"]  # One problem has named them.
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
    reader, row = option_reader("--now", problems, Scales(plant.time_unit, plant.start), now=now)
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
        if row.end is None and row.status in words.FINISHED:
            problems.add(row.place, f'is "{row.status}", but has no end. Fill it in.')
