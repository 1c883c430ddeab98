"""A plan's figures and its risks in words. `plan --json` and the page both show just these."""

from typing import Any

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.simulator import UNFINISHED, Campaign, released
from batchsched.support.arrays import FloatArray
from batchsched.tool.engine.evaluation import ExtendedEvaluation
from batchsched.tool.engine.plain_timing import run_from
from batchsched.tool.model.clock import in_time_unit, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.search.result import PlanResult

RISKY = 0.2  # the chance of being late from which an order is at risk
LIKELY = (0.1, 0.9)  # the quantiles of an end; the upper one is a bad week


def orders_at_risk(evaluation: ExtendedEvaluation) -> list[str]:
    """Those that may miss a deadline come first."""
    late, missing = evaluation.chance_late, evaluation.chance_past_deadline
    risky = [name for name in late if late[name] >= RISKY or missing.get(name)]
    return sorted(risky, key=lambda name: (-missing.get(name, 0), -late[name]))


def likely_ends(plan: PlanResult) -> FloatArray:
    """(2, N) in steps."""
    return np.quantile(_ends(plan), LIKELY, axis=0, method="inverted_cdf")


def _ends(plan: PlanResult) -> FloatArray:
    completion = plan.evaluation.completion
    return np.where(completion == UNFINISHED, plan.schedule.plant.horizon, completion)


def summary(plan: PlanResult, beta: float) -> dict[str, Any]:
    schedule, evaluation, plant = plan.schedule, plan.evaluation, plan.schedule.plant
    late, past_deadline = evaluation.chance_late, evaluation.chance_past_deadline
    rows, campaigns, cleaning = schedule.rows(), schedule.campaigns, schedule.cleaning()
    (low, high), risky = likely_ends(plan).tolist(), orders_at_risk(evaluation)
    last, changes, at_risk, ahead = plant.last_product.copy(), 0, {}, [0] * len(plant.units)
    done = {work.order for work in schedule.progress.work if work.end is not None}
    for row, campaign, steps in zip(rows, campaigns, cleaning, strict=True):
        order, unit = campaign.order, campaign.unit
        row["cleaning"] = in_time_unit(plant, steps)
        changes += int(last[unit] not in (NO_PRODUCT, plant.product[order]))
        if row["order"] in risky:
            at_risk[row["order"]] = _why(plan, campaign, steps, high[order], ahead[unit])
        last[unit], ahead[unit] = plant.product[order], ahead[unit] + (order not in done)
    usual, bad = np.quantile(
        _ends(plan).max(axis=1), (0.5, LIKELY[1]), method="inverted_cdf"
    ).tolist()
    cost = {"mean": evaluation.mean, "std": evaluation.std, "cvar": evaluation.cvar(beta)}
    return {
        "cost": {"nominal": plan.nominal_cost} | cost,
        "schedule": rows,
        "chance_late": late,
        "chance_past_deadline": past_deadline,
        "at_risk": {name: at_risk[name] for name in risky},
        "likely_end": {
            name: [shown(plant, low[at]), shown(plant, high[at])] for at, name in enumerate(late)
        },
        "all_done": {"usual": shown(plant, usual), "bad": shown(plant, bad)},
        "changes": changes,
        "cleaning": in_time_unit(plant, sum(cleaning)),
        "feasible": int(evaluation.feasible.sum()),
        "scenarios": len(evaluation.feasible),
        "interrupted": plan.interrupted,
    } | ({} if plan.moved is None else {"moved": plan.moved})


def _why(plan: PlanResult, campaign: Campaign, cleaning: int, bad_end: float, ahead: int) -> str:
    """The first cause that accounts for a late end in a bad week."""
    plant, order, unit = plan.schedule.plant, campaign.order, campaign.unit
    now, due = (
        plan.schedule.progress.now,
        min(plant.due[order], plant.rules.deadlines.get(order, np.inf)),
    )
    on_time, free_at = campaign.end <= due, released(plant, order, unit, now)
    if bad_end <= due and plant.uncertain_due_dates and order not in plant.rules.deadlines:
        return "its due date may move"
    if on_time and unit in plant.rules.failures:
        return "its unit may break down"
    if any(work.order == order for work in plan.schedule.progress.work):
        return "little slack for delays" if on_time else "has begun too late"
    if order in plant.rules.fixed_starts and not on_time:
        return "its fixed start leaves too little time"
    if _soonest_end(plant, order, now) > due:
        return "released too late" if plant.release[order] > now else "due too soon for any unit"
    if on_time and campaign.start <= plant.release[order] > now:
        return "little slack after its release"
    if 0 < bad_end - due <= cleaning and campaign.start > free_at:
        return "long cleaning before it"
    ahead = ahead if campaign.start > free_at else 0
    if ahead and plant.can_make[order].sum() == 1:
        return "waits for its only unit"
    if on_time and len(plant.rules.calendar(unit).breaks(campaign.end - 1, bad_end)):
        return "a small delay pushes it past a break"
    if cleaning >= plant.duration[order, unit] / 2:
        return "long cleaning before it"
    if ahead:
        return f"waits behind {ahead} order{'s' * (ahead > 1)} on its unit"
    if on_time:
        return "little slack for delays"
    waits = campaign.start > max(now, plant.release[order])
    return "its unit is ready too late" if waits else "runs on a slower unit"


def _soonest_end(plant: ExtendedPlant, order: int, now: float) -> float:
    units = np.flatnonzero(plant.can_make[order]).tolist()
    if not plant.rules.calendars:
        return float((released(plant, order, units, now) + plant.duration[order, units]).min())
    return min(run_from(plant, order, u, released(plant, order, u, now))[1][-1] for u in units)
