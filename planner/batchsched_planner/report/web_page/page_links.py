"""What the page adds for stages, waits, washes and crews. `links.js` draws it."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.wording import counted, length_text, quantity_text
from batchsched_planner.report.facts.campaign_facts import last_parts, positions, washes_within
from batchsched_planner.report.facts.stages import in_a_sentence, unit_groups
from batchsched_planner.report.facts.stops import pauses_of, stops_of
from batchsched_planner.report.web_page.page_labels import step_text
from batchsched_planner.report.web_page.page_rows import PageRow, Time


def add_links_to_rows(schedule: FixedPlan, rows: list[PageRow]) -> None:
    plant, campaigns = schedule.plant, schedule.campaigns
    at_of = last_parts(campaigns, schedule.statuses())
    for row, campaign, stops, pauses, washed in zip(
        rows,
        campaigns,
        stops_of(schedule),
        pauses_of(schedule),
        washes_within(schedule),
        strict=True,
    ):
        task, route = campaign.order, plant.route(campaign.order)
        lines = {"Stage": row.stage}
        if stops and stops[0].is_wash and not stops[0].is_within:
            row.cleaning += " (wash)"
        if earlier := plant.rules.waits_for.get(task, ()):
            if task == route[0]:
                lines["After"] = in_a_sentence([plant.order_name(each) for each in earlier])
            elif task - 1 in at_of:
                lines["Comes from"] = rows[at_of[task - 1]].unit
        if washed:
            steps = plant.rules.washes[campaign.unit].time
            count = counted(washed // steps, "wash", "washes")
            lines["Pauses for"] = f"{count} of {length_text(plant, steps)}"
        if queued := sum(each.end - each.start for each in pauses if each.kind == "crew_wait"):
            lines["Waits for the crew"] = length_text(plant, queued)
        if row.is_last_part and (wait := schedule.completion(campaign) - campaign.end):
            until = step_text(plant, schedule.completion(campaign))
            lines["Wait after"] = f"{length_text(plant, wait)}, until {until}"
        if task != route[-1] and task + 1 in at_of:
            lines["Goes to"] = rows[at_of[task + 1]].unit
        row.links = {title: text for title, text in lines.items() if text}


def order_rows(schedule: FixedPlan, rows: list[PageRow]) -> list[PageRow]:
    """One for each order, from its first start until it is complete."""
    plant, whole = schedule.plant, []
    for numbers in _bars_of_orders(schedule).values():
        own, campaign = [rows[number] for number in numbers], schedule.campaigns[numbers[-1]]
        last, size = own[-1], float(plant.size[campaign.order])
        complete = schedule.completion(campaign)
        has_begun = any(row.status != "planned" for row in own)
        whole.append(
            replace(
                last,
                unit=" → ".join(row.unit for row in own),
                status="running" if has_begun and last.status == "planned" else last.status,
                quantity=quantity_text(plant, size),
                size=size,
                start=min(row.start for row in own),
                end=Time(complete, step_text(plant, complete)),
                part=1,
                parts=1,
            )
        )
    return whole


def add_links_to_chart(schedule: FixedPlan, rows: list[PageRow], chart: dict[str, Any]) -> None:
    """`chart` is from `gantt_data`. Its units are put in the order of their stages."""
    plant, campaigns = schedule.plant, schedule.campaigns
    groups, at_of = unit_groups(plant), last_parts(campaigns, schedule.statuses())
    for group in groups:
        chart["units"][group.units[0]]["title"] = group.title
    units = [unit for group in groups for unit in group.units]
    chart["units"] = [chart["units"][unit] for unit in units]
    chart["routes"] = list(_bars_of_orders(schedule).values())
    shared = {unit for group in groups if group.stages[1:] for unit in group.units}
    for bar, row, campaign, pauses in zip(
        chart["bars"], rows, campaigns, pauses_of(schedule), strict=True
    ):
        earlier = plant.rules.waits_for.get(campaign.order, ())
        bar |= {
            "unit": units.index(campaign.unit),
            "stage": row.stage,
            "namesItsStage": campaign.unit in shared,
            "complete": schedule.completion(campaign) if row.is_last_part else campaign.end,
            "waitsFor": positions(earlier, at_of),
            "cleaning": [(pause.start, pause.end) for pause in pauses if not pause.is_within],
            "pauses": pauses,
        }


def _bars_of_orders(schedule: FixedPlan) -> dict[int, list[int]]:
    """Stage by stage, so the last completes the order."""
    campaigns, statuses = schedule.campaigns, schedule.statuses()
    turns = [
        (campaign.order, status != "done", campaign.end)
        for campaign, status in zip(campaigns, statuses, strict=True)
    ]
    bars = defaultdict(list)
    for number in sorted(range(len(campaigns)), key=turns.__getitem__):
        bars[int(schedule.plant.last_task[campaigns[number].order])].append(number)
    return bars
