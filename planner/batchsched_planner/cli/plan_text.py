"""What `plan` prints."""

from argparse import Namespace
from typing import Any

from batchsched.plant import NO_DUE_DATE
from batchsched_planner.cli.output import cost_sentence, table
from batchsched_planner.model.clock import as_text, due_text
from batchsched_planner.model.wording import counted, length_text
from batchsched_planner.report.facts.campaign_facts import cleaning_in_all
from batchsched_planner.search.result import PlanResult


def plan_text(plan: PlanResult, facts: dict[str, Any], arguments: Namespace) -> str:
    """`facts` are the plan's summary."""
    plant = plan.schedule.plant
    cleaning = f"{length_text(plant, sum(plan.schedule.cleaning()))} of cleaning"
    if plant.rules.washes:
        cleaning = f"{length_text(plant, cleaning_in_all(plan.schedule))} of cleaning and washing"
    lines = [
        _schedule_table(plan, facts),
        "",
        *_unit_table(facts),
        f"Cost in {plant.time_unit}: {plan.nominal_cost:,.2f} at nominal times.",
        cost_sentence(plan.evaluation, arguments.beta),
        f"Late orders to expect: {facts['expected_late_orders']:,.1f}.",
        f"Changes of product: {facts['changes']}, with {cleaning}.",
    ]
    if facts.get("bottleneck"):
        lines.append(facts["bottleneck"]["sentence"])
    if arguments.method not in (None, "plan"):
        lines.append(f"These risks are of keeping to this list. {arguments.method} would react.")
    if plan.moved is not None:
        lines += _moves(plan, facts, arguments)
    return "\n".join(lines)


def _schedule_table(plan: PlanResult, facts: dict[str, Any]) -> str:
    schedule, plant = plan.schedule, plan.schedule.plant
    statuses, rows = schedule.statuses(), []
    has_begun = any(status != "planned" for status in statuses)
    for scheduled, campaign, status in zip(
        facts["schedule"], schedule.campaigns, statuses, strict=True
    ):
        order, name = int(plant.last_task[campaign.order]), scheduled["order"]
        due, deadline = plant.due[order], plant.rules.deadlines.get(order)
        can_be_late = not plant.has_only_a_deadline(order)
        row = {
            "unit": scheduled["unit"],
            "order": name,
            **({"stage": scheduled["stage"]} if plant.routes else {}),
            "start": as_text(scheduled["start"]),
            "end": as_text(scheduled["end"]),
            "due": "" if due == NO_DUE_DATE else due_text(plant, due),
            "chance late": f"{facts['chance_late'][name]:.1%}" if can_be_late else "",
        }
        if plant.rules.deadlines:
            chance = "" if deadline is None else f"{facts['chance_past_deadline'][name]:.1%}"
            row["chance past deadline"] = chance
        if has_begun:
            row["status"] = status
        rows.append(row)
    return table(rows, text_columns=3 if plant.routes else 2)


def _unit_table(facts: dict[str, Any]) -> list[str]:
    rows = [
        {"unit": unit} | {use.replace("_", " "): f"{share:.0%}" for use, share in shares.items()}
        for unit, shares in facts["unit_time"].items()
    ]
    caption = "Shares of each unit's working time until all is done, at nominal times:"
    return [caption, table(rows, text_columns=1), ""] if rows else []


def _moves(plan: PlanResult, facts: dict[str, Any], arguments: Namespace) -> list[str]:
    has_stages = plan.schedule.plant.routes is not None
    what = "Stages of orders" if has_stages else "Orders"
    lines = [f"{what} that moved from their place in {arguments.keep}: {plan.moved}."]
    if not plan.moves:
        return lines
    rows = [
        {
            "order": move["order"],
            **({"stage": move["stage"]} if has_stages else {}),
            "from unit": move["old_unit"],
            "to unit": move["unit"],
            "old start": as_text(move["old_start"]),
            "new start": as_text(move["start"]),
        }
        for move in facts["moves"]
    ]
    lines.append(table(rows, text_columns=4 if has_stages else 3))
    if plan.why_moved:
        lines.append(plan.why_moved)
    if plan.gain is None:
        return lines
    measure = "CVaR" if arguments.objective == "cvar" else "mean cost"
    change = f"{'lower' if plan.gain >= 0 else 'raise'}{'s' * (len(rows) == 1)}"
    moves = "The move" if len(rows) == 1 else f"Together, the {counted(len(rows), 'move')}"
    return [*lines, f"{moves} {change} the {measure} by {abs(plan.gain):,.2f}."]
