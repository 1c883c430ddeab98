"""What the page says of each campaign: in its unit's list, and when one points at its bar."""

from collections import defaultdict
from typing import NamedTuple

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.wording import counted, length_text, quantity_text
from batchsched_planner.report.facts.cleaning_list import Cleaning, cleaning_note
from batchsched_planner.report.labels import step_text
from batchsched_planner.report.orders import Order
from batchsched_planner.report.timeline import Bar, Timeline
from batchsched_planner.search.result import PlanResult

Details = dict[str, str]  # titles and texts. An empty text is not shown.
ENDED = "done", "on_hold"


class PageRow(NamedTuple):
    number: int  # its place among the campaigns, by which a link finds its bar
    bar: Bar
    order: Order
    unit: str
    quantity: str
    material: str  # when it is ready, if the work must wait for it
    cleanings: list[Cleaning]  # before it and within it
    notes: Details


def rows_of(
    plan: PlanResult, orders: dict[str, Order], timeline: Timeline, cleanings: list[Cleaning]
) -> list[PageRow]:
    """One for each of the schedule's campaigns, in their order."""
    schedule, plant, rows = plan.schedule, plan.schedule.plant, []
    waits_for, cleanings_at = defaultdict(list), defaultdict(list)
    for link in timeline.links:
        waits_for[link.later].append(timeline.bars[link.earlier])
    for cleaning in cleanings:
        cleanings_at[cleaning.at].append(cleaning)
    moves = {move.order: move for move in plan.moves}
    columns = schedule.campaigns, timeline.bars, schedule.sizes(), schedule.batches()
    for at, (campaign, bar, size, batches) in enumerate(zip(*columns, strict=False)):
        task, quantity, notes = campaign.order, quantity_text(plant, size), {}
        if not plant.is_at_a_rate(task, campaign.unit):
            quantity += f" in {counted(batches, 'batch', 'batches')}"
        if wait := bar.complete - bar.end:
            until = step_text(plant, bar.complete)
            notes["Then on hold"] = f"{length_text(plant, wait)}, until {until}"
        route = (schedule.campaigns[each] for each in bar.route)
        if next_stage := next((each for each in route if each.order > task), None):
            notes["Goes to"] = plant.units[next_stage.unit]
        if bar.state == "planned" and (move := moves.get(task)):
            old_start = step_text(plant, move.old_start)
            notes["Moved from"] = f"{plant.units[move.old_unit]}, {old_start}"
        material = _material(schedule, timeline, task, waits_for[at]) * (bar.state == "planned")
        if material and any(orders[each.name].is_overdue for each in waits_for[at]):
            material = "Not known: the work before it is past its time"
        unit, order = plant.units[campaign.unit], orders[bar.name]
        rows.append(PageRow(at, bar, order, unit, quantity, material, cleanings_at[at], notes))
    return rows


def _material(schedule: FixedPlan, timeline: Timeline, task: int, earlier: list[Bar]) -> str:
    """When the last of what the task waits for is there, and what that is."""
    plant, sources = schedule.plant_left, []
    for bar in earlier:
        unit, is_own = timeline.lanes[bar.lane].name, bar.name == plant.order_name(task)
        sources.append((bar.complete, f"from {unit}" if is_own else f"after {bar.name}"))
    if is_unreleased := plant.release[task] > schedule.progress.now:
        source = "its fixed start" if task in plant.rules.fixed_starts else "its release"
        sources.append((float(plant.release[task]), source))
    if not sources:
        return ""
    ready, source = max(sources)
    is_ready = not is_unreleased and all(bar.state == "done" for bar in earlier)
    return f"{'✓ Ready' if is_ready else step_text(plant, ready)}, {source}"


def details_of(schedule: FixedPlan, row: PageRow) -> Details:
    plant, bar, order = schedule.plant, row.bar, row.order
    details = {
        "Quantity": row.quantity,
        "Unit": row.unit,
        "Stage": bar.stage,
        "Material ready": row.material,
    }
    for each in row.cleanings:
        title = "Washed within" if each.is_within else f"{each.kind.capitalize()} before"
        span = f"{step_text(plant, each.start)} to {step_text(plant, each.end)}"
        details[title] = f"{details[title]}, and {span}" if title in details else span
    return details | {
        "Nominal start" if bar.state == "planned" else "Started": step_text(plant, bar.start),
        "Ended" if bar.state in ENDED else "Nominal end": step_text(plant, bar.end),
        **row.notes,
        "Order's likely end": " to ".join(step_text(plant, end) for end in order.likely_end),
        "Due": order.due,
        "Deadline": order.deadline,
        "Risk": ": ".join(filter(None, [order.chances.removeprefix("risk "), order.why_at_risk])),
    }


def details_of_cleaning(schedule: FixedPlan, cleaning: Cleaning) -> Details:
    return {
        "Crew": cleaning.crew,
        "Nominal start": step_text(schedule.plant, cleaning.start),
        "Nominal end": step_text(schedule.plant, cleaning.end),
        "Note": cleaning_note(schedule, cleaning),
    }


def last_finished(schedule: FixedPlan, rows: list[PageRow]) -> dict[str, str]:
    """By unit, what it finished last, and any cleaning that it has had since."""
    plant, progress = schedule.plant, schedule.progress
    work = [
        (row.bar.end, row.unit, f"{row.bar.name} ({row.bar.product})")
        for row in rows
        if row.bar.state in ENDED
    ]
    for gone in progress.departed:
        product = "" if gone.product is None else f" ({plant.products[gone.product]})"
        work.append((gone.end, plant.units[gone.unit], gone.name + product))
    remarks = {
        unit: f"Last finished: {what}, at {step_text(plant, end)}."
        for end, unit, what in sorted(work)
    }
    for each in progress.cleaned:
        if not each.left and each.steps:
            unit, done = plant.units[each.unit], "Washed" if each.is_wash else "Cleaned"
            remarks[unit] = f"{remarks.get(unit, '')} ✓ {done} for {plant.products[each.product]}."
    return remarks
