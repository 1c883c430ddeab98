"""A plan's figures and its risks, as `plan --json` gives them. `findings.py` words them."""

from typing import Any

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.clock import in_time_unit, shown
from batchsched_planner.report.causes.reasons import reasons_for_risk
from batchsched_planner.report.facts.bottleneck import bottleneck
from batchsched_planner.report.facts.campaign_facts import before_each, cleaning_in_all
from batchsched_planner.report.facts.cleaning_list import cleaning_rows
from batchsched_planner.report.facts.lateness import expected_late_orders, finished_late
from batchsched_planner.report.facts.stages import has_links
from batchsched_planner.report.facts.unit_time import unit_time
from batchsched_planner.search.result import PlanResult, move_rows

GOOD_WEEK = 0.1  # the quantile of an end that is shown as early
USUAL_WEEK = 0.5  # the median
BAD_WEEK = 0.9  # the quantile that is shown as late


def likely_ends(plan: PlanResult) -> FloatArray:
    """(2, N) the step at which each order ends in a good week, and in a bad one."""
    return np.quantile(_ends(plan), (GOOD_WEEK, BAD_WEEK), axis=0, method="inverted_cdf")


def _ends(plan: PlanResult) -> FloatArray:
    """By scenario and order. An unfinished order counts as ending at the horizon."""
    completion = plan.evaluation.completion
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
    facts: dict[str, Any] = {
        "cost": {
            "nominal": plan.nominal_cost,
            "mean": evaluation.mean,
            "std": evaluation.std,
            "cvar": evaluation.cvar(beta),
        },
        "schedule": rows,
        "chance_late": chance_late,
        "chance_past_deadline": evaluation.chance_past_deadline,
        "at_risk": reasons_for_risk(schedule, evaluation),
        "finished_late": finished_late(schedule),
        "expected_late_orders": expected_late_orders(evaluation),
        "likely_end": {
            name: [shown(plant, good_ends[order]), shown(plant, bad_ends[order])]
            for order, name in zip(plant.order_book, chance_late, strict=True)
        },
        "all_done": {"usual": shown(plant, usual), "bad": shown(plant, bad)},
        "changes": _changes_of_product(schedule),
        "cleaning": in_time_unit(plant, cleaning_in_all(schedule)),
        "cleanings": cleaning_rows(schedule),
        "unit_time": unit_time(schedule),
        "feasible": int(evaluation.feasible.sum()),
        "scenarios": len(evaluation.feasible),
        "interrupted": plan.interrupted,
    }
    if has_links(plant):
        facts["bottleneck"] = bottleneck(schedule, facts["unit_time"])
    if plan.moved is not None:
        facts["moved"] = plan.moved
        facts["moves"] = move_rows(plant, plan.moves)
        facts["gain"] = plan.gain
        facts["new_orders"] = sorted(plan.new_orders)
    return facts


def _changes_of_product(schedule: FixedPlan) -> int:
    plant, campaigns = schedule.plant, schedule.campaigns
    before = before_each(plant, campaigns, schedule.progress)
    return sum(
        last.product not in (NO_PRODUCT, plant.product[campaign.order])
        for campaign, last in zip(campaigns, before, strict=True)
    )
