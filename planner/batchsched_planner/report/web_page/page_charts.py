"""What the page's two charts are drawn from. Times are in steps, so they never run backwards."""

import math
from bisect import bisect_left
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.calendar import DAY
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.facts.campaign_facts import all_done
from batchsched_planner.report.facts.cleaning_spans import cleaning_spans
from batchsched_planner.report.web_page.page_labels import SYMBOLS, short_names, step_text
from batchsched_planner.report.web_page.page_rows import PageRow

ROOM_FOR_MARKS = 0.25  # of the plan's length. A due date further off would crush the bars.
COST_BINS = 30


def gantt_data(schedule: FixedPlan, rows: list[PageRow]) -> dict[str, Any]:
    """For `chart.js` and `axis.js`."""
    plant, progress = schedule.plant, schedule.progress
    first, last = _time_range(rows, progress.now, all_done(schedule))
    short_order = short_names(row.order for row in rows)
    short_product = short_names(row.product for row in rows)
    is_replanned = bool(progress.now or progress.reported)
    cleanings = cleaning_spans(plant, schedule.campaigns, schedule.progress)
    return {
        "first": first,
        "last": last,
        "now": [progress.now, step_text(plant, progress.now)] if is_replanned else None,
        "timeStep": plant.time_step,
        "timeUnit": SYMBOLS.get(plant.time_unit, plant.time_unit),
        "secondsPerStep": _seconds_per_step(plant),
        "clocks": _clocks(plant, first, last),
        "units": [
            {"name": name, "breaks": plant.rules.calendar(unit).breaks(first, last).tolist()}
            for unit, name in enumerate(plant.units)
        ],
        "bars": [
            _bar(row)
            | {
                "unit": campaign.unit,
                "shortOrder": short_order[row.order],
                "shortProduct": short_product[row.product],
                "cleaning": cleaning,
            }
            for row, campaign, cleaning in zip(rows, schedule.campaigns, cleanings, strict=True)
        ],
    }


def _bar(row: PageRow) -> dict[str, Any]:
    return {
        "number": row.number,
        "order": row.order,
        "part": row.part_text,
        "product": row.product,
        "colour": row.colour,
        "status": row.status,
        "statusText": row.status_text,
        "start": row.start.step,
        "startText": row.start.text,
        "end": row.end.step,
        "likelyEnd": [time.step for time in row.likely_end] if row.likely_end else None,
        "due": row.due.step if row.due else None,
        "deadline": row.deadline.step if row.deadline else None,
        "atRisk": bool(row.why_at_risk),
        "finishedLate": bool(row.finished_late),
        "moved": bool(row.moved_from),
        "details": row.details(),
    }


def _time_range(rows: list[PageRow], now: float, until: float) -> tuple[float, float]:
    first = min([now, *(row.start.step for row in rows)])
    if not now:
        first = min(first, 0)
    last = max(first + 1, now, float(until))
    marks = [
        time.step
        for row in rows
        for time in (row.due, row.deadline, *(row.likely_end or ()))
        if time
    ]
    furthest = last + ROOM_FOR_MARKS * (last - first)
    last = max([last, *(step for step in marks if step <= furthest)])
    return first, last + 0.02 * (last - first)


def _seconds_per_step(plant: ExtendedPlant) -> float:
    return plant.time_step * SECONDS_PER[plant.time_unit]


def _clocks(plant: ExtendedPlant, first: float, last: float) -> list[dict[str, Any]]:
    """The stretches between changes of the plant's clock, or none if it has no `start`.

    Each has its first step, its zone's name, and what its clock would read at step 0, in seconds
    since 1970. A browser may be in another zone, so its own clock is never asked.
    """
    if plant.start is None:
        return []
    zone, step = plant.start.tzinfo or UTC, _seconds_per_step(plant)
    zero = plant.start.replace(tzinfo=zone).astimezone(UTC)

    def clock_at(second: int) -> datetime:
        return (zero + timedelta(seconds=second)).astimezone(zone)

    def offset_at(second: int) -> float:
        return (clock_at(second).utcoffset() or timedelta()).total_seconds()

    begins = [math.floor(first * step)]
    for day, next_day in pairwise(range(begins[0], math.ceil(last * step) + DAY, DAY)):
        if (new_offset := offset_at(next_day)) != offset_at(day):
            seconds = range(day, next_day + 1)
            begins.append(
                day + bisect_left(seconds, True, key=lambda s: offset_at(s) == new_offset)
            )
    return [
        {
            "from": second / step,
            "name": clock_at(second).tzname(),
            "atZero": zero.timestamp() + offset_at(second),
        }
        for second in begins
    ]


def cost_histogram(costs: FloatArray, cost: dict[str, float]) -> dict[str, Any] | None:
    """The share of scenarios in each range of cost, or None if all cost the same."""
    if np.isclose(costs.min(), costs.max()):
        return None
    low, high = min(costs.min(), cost["nominal"]), max(costs.max(), cost["nominal"])
    counts, edges = np.histogram(costs, COST_BINS, (low, high))
    return {
        "low": low,
        "high": high,
        "tallest": counts.max() / len(costs),
        "bins": list(zip(edges, edges[1:], counts / len(costs), strict=False)),
    }
