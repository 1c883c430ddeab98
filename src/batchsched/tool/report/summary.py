"""A plan's figures and its risks in words. `plan --json` and the page both show just these."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.simulator import UNFINISHED, Campaign, released
from batchsched.support.arrays import FloatArray
from batchsched.tool.engine.plain_timing import run_from
from batchsched.tool.model.clock import in_time_unit, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.batch_risks import BatchRisk, batch_risk, cause_in_batches
from batchsched.tool.report.lateness import RISKY as RISKY
from batchsched.tool.report.lateness import expected_late_orders, finished_late, finished_orders
from batchsched.tool.report.lateness import orders_at_risk as orders_at_risk
from batchsched.tool.report.unit_time import unit_time
from batchsched.tool.search.result import PlanResult, move_rows

GOOD_WEEK, USUAL_WEEK, BAD_WEEK = 0.1, 0.5, 0.9  # as quantiles of an end


def likely_ends(plan: PlanResult) -> FloatArray:
    """(2, N) the step at which each order ends in a good week, and in a bad one."""
    return np.quantile(_ends(plan), (GOOD_WEEK, BAD_WEEK), axis=0, method="inverted_cdf")


def _ends(plan: PlanResult, orders: int | slice = slice(None)) -> FloatArray:
    """By scenario and order. An unfinished order counts as ending at the horizon."""
    completion = plan.evaluation.completion[:, orders]
    return np.where(completion == UNFINISHED, plan.schedule.plant.horizon, completion)


def summary(plan: PlanResult, beta: float) -> dict[str, Any]:
    schedule, evaluation, plant = plan.schedule, plan.evaluation, plan.schedule.plant
    cleaning = schedule.cleaning()
    rows = schedule.rows()
    for row, steps in zip(rows, cleaning, strict=True):
        row["cleaning"] = in_time_unit(plant, steps)
    good_ends, bad_ends = likely_ends(plan).tolist()
    makespans = _ends(plan).max(axis=1)
    usual, bad = np.quantile(makespans, (USUAL_WEEK, BAD_WEEK), method="inverted_cdf").tolist()
    chance_late = evaluation.chance_late
    facts = {
        "cost": {
            "nominal": plan.nominal_cost,
            "mean": evaluation.mean,
            "std": evaluation.std,
            "cvar": evaluation.cvar(beta),
        },
        "schedule": rows,
        "chance_late": chance_late,
        "chance_past_deadline": evaluation.chance_past_deadline,
        "at_risk": _reasons_for_risk(plan, cleaning, bad_ends),
        "finished_late": finished_late(schedule),
        "expected_late_orders": expected_late_orders(evaluation),
        "likely_end": {
            name: [shown(plant, good_ends[order]), shown(plant, bad_ends[order])]
            for order, name in enumerate(chance_late)
        },
        "all_done": {"usual": shown(plant, usual), "bad": shown(plant, bad)},
        "changes": _changes_of_product(plant, schedule.campaigns),
        "cleaning": in_time_unit(plant, sum(cleaning)),
        "unit_time": unit_time(schedule),
        "feasible": int(evaluation.feasible.sum()),
        "scenarios": len(evaluation.feasible),
        "interrupted": plan.interrupted,
    }
    if plan.moved is not None:
        facts["moved"] = plan.moved
        facts["moves"] = move_rows(plant, plan.moves)
        facts["gain"] = plan.gain
    return facts


def _changes_of_product(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> int:
    last_product = plant.last_product.copy()
    changes = 0
    for campaign in campaigns:
        product = plant.product[campaign.order]
        if last_product[campaign.unit] not in (NO_PRODUCT, product):
            changes += 1
        last_product[campaign.unit] = product
    return changes


def _reasons_for_risk(
    plan: PlanResult, cleaning: Sequence[int], bad_ends: Sequence[float]
) -> dict[str, str]:
    """Why each order at risk may be late, with the most pressing order first."""
    schedule, plant = plan.schedule, plan.schedule.plant
    risky = orders_at_risk(plan.evaluation, finished_orders(schedule))
    done = {work.order for work in schedule.progress.work if work.end is not None}
    orders_ahead = [0] * len(plant.units)
    risk_ahead = [BatchRisk()] * len(plant.units)  # of the orders that the next one waits for
    free_from = [0.0] * len(plant.units)
    reasons = {}
    for campaign, steps in zip(schedule.campaigns, cleaning, strict=True):
        order, unit = campaign.order, campaign.unit
        name = plant.orders[order]
        own = batch_risk(plant, order, unit)
        if plant.release[order] > free_from[unit] + steps + risk_ahead[unit].long_delay:
            risk_ahead[unit] = BatchRisk()  # The wait for its release absorbs the delays before it.
        free_from[unit] = campaign.end
        if name in risky:
            slack = _due(plant, order) - campaign.end
            cause = cause_in_batches(own, risk_ahead[unit], slack)
            ahead = orders_ahead[unit]
            reasons[name] = _reason(plan, campaign, steps, bad_ends[order], ahead, cause)
        if order not in done:
            orders_ahead[unit] += 1
            risk_ahead[unit] = risk_ahead[unit].plus(own)
    return {name: reasons[name] for name in risky}


def _due(plant: ExtendedPlant, order: int) -> float:
    """Its due date or its deadline, whichever comes first."""
    return float(min(plant.due[order], plant.rules.deadlines.get(order, np.inf)))


def _reason(
    plan: PlanResult,
    campaign: Campaign,
    cleaning: int,
    bad_end: float,
    orders_ahead: int,
    in_batches: str | None,
) -> str:
    """The first cause that accounts for a late end in a bad week."""
    plant, now = plan.schedule.plant, plan.schedule.progress.now
    order, unit = campaign.order, campaign.unit
    due = _due(plant, order)
    on_time = campaign.end <= due  # at nominal times
    if plant.history and not on_time:  # Past batches may have been faster than they are listed.
        on_time = bool(np.median(_ends(plan, order)) <= due)
    is_held_up = campaign.start > released(plant, order, unit, now)
    is_queued = is_held_up and orders_ahead > 0
    is_released_later = plant.release[order] > now
    if bad_end <= due and plant.uncertain_due_dates and order not in plant.rules.deadlines:
        return "its due date may move"
    if on_time and unit in plant.rules.failures:
        return "its unit may break down"
    if on_time and in_batches:
        return in_batches
    if any(work.order == order for work in plan.schedule.progress.work):
        return "little slack for delays" if on_time else "has begun too late"
    if order in plant.rules.fixed_starts and not on_time:
        return "its fixed start leaves too little time"
    if not on_time and _soonest_end(plant, order, now) > due:
        return "released too late" if is_released_later else "due too soon for any unit"
    if on_time and is_released_later and campaign.start <= plant.release[order]:
        return "little slack after its release"
    if 0 < bad_end - due <= cleaning and is_held_up:
        return "long cleaning before it"
    if is_queued and plant.can_make[order].sum() == 1:
        return "waits for its only unit"
    if on_time and len(plant.rules.calendar(unit).breaks(campaign.end - 1, bad_end)):
        return "a small delay pushes it past a break"
    if cleaning >= plant.duration[order, unit] / 2:
        return "long cleaning before it"
    if is_queued:
        noun = "orders" if orders_ahead > 1 else "order"
        return f"waits behind {orders_ahead} {noun} on its unit"
    if on_time:
        return "little slack for delays"
    waits = campaign.start > max(now, plant.release[order])
    return "its unit is ready too late" if waits else "runs on a slower unit"


def _soonest_end(plant: ExtendedPlant, order: int, now: float) -> float:
    """When the order would end on its best unit, with no other order ahead of it."""
    units = np.flatnonzero(plant.can_make[order]).tolist()
    if not plant.rules.calendars:
        return float((released(plant, order, units, now) + plant.duration[order, units]).min())
    ends = []
    for unit in units:
        _, batch_ends = run_from(plant, order, unit, released(plant, order, unit, now))
        ends.append(batch_ends[-1])
    return min(ends)
