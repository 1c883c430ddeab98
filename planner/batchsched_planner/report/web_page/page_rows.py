"""What the page says of each campaign. An order has one for each stage, and for each part."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batchsched.plant import NO_DUE_DATE
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.clock import day_that_ends_at, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted, length_text, quantity_text
from batchsched_planner.report.colours import colours_of
from batchsched_planner.report.facts.campaign_facts import last_parts
from batchsched_planner.report.summary import likely_ends
from batchsched_planner.report.web_page.page_labels import step_text, time_text
from batchsched_planner.search.result import PlanResult

STATUS_WORDS = {"done": "Finished", "running": "Running", "planned": "Planned"}


class Time(NamedTuple):
    step: float
    text: str


@dataclass
class PageRow:
    number: int  # its place among the campaigns, by which a link finds its bar
    order: str
    product: str
    colour: str
    unit: str
    status: str  # "done", "running" or "planned"
    quantity: str
    size: float
    batches: int
    cleaning: str  # how long, or empty
    start: Time
    end: Time
    part: int
    parts: int
    stage: str = ""
    is_last_stage: bool = True
    # Titles and texts about its stage, washes and waits, if the plant has such.
    links: dict[str, str] = field(default_factory=dict)
    # The rest is of the order as a whole, and only its last part has it.
    due: Time | None = None
    deadline: Time | None = None
    likely_end: tuple[Time, Time] | None = None  # if it is still open, and not certain
    chance_late: float | None = None  # if it is still open, and has a due date
    chance_past_deadline: float | None = None  # if it is still open, and has a deadline
    why_at_risk: str = ""
    finished_late: str = ""  # in words: by how much
    moved_from: str = ""

    @property
    def is_last_part(self) -> bool:
        return self.part == self.parts

    @property
    def completes_order(self) -> bool:
        return self.is_last_part and self.is_last_stage

    @property
    def part_text(self) -> str:
        return f"part {self.part} of {self.parts}" if self.parts > 1 else ""

    @property
    def status_text(self) -> str:
        return self.finished_late or STATUS_WORDS[self.status]

    @property
    def risk(self) -> float:
        """To sort by. Finished work comes below all that is open."""
        if self.status == "done":
            return -1
        return max(self.chance_late or 0, self.chance_past_deadline or 0)

    def details(self) -> list[tuple[str, str]]:
        """What shows when the reader points at its bar."""
        lines = [
            ("Quantity", f"{self.quantity} in {counted(self.batches, 'batch', 'batches')}"),
            ("Unit", self.unit),
            ("Cleaning before", self.cleaning),
            ("Nominal start" if self.status == "planned" else "Started", self.start.text),
            ("Ended" if self.status == "done" else "Nominal end", self.end.text),
            *self.links.items(),
            ("Likely end", " to ".join(time.text for time in self.likely_end or ())),
            ("Due", _with_chance(self.due, self.chance_late, "late")),
            ("Deadline", _with_chance(self.deadline, self.chance_past_deadline, "past it")),
            ("At risk", self.why_at_risk),
            ("Moved from", self.moved_from),
        ]
        return [(title, text) for title, text in lines if text]


def _with_chance(time: Time | None, chance: float | None, of_being: str) -> str:
    if time is None:
        return ""
    return time.text if chance is None else f"{time.text} ({chance:.1%} {of_being})"


def rows_of(plan: PlanResult, facts: dict[str, Any]) -> list[PageRow]:
    """One for each of the schedule's campaigns, in their order."""
    schedule, plant = plan.schedule, plan.schedule.plant
    rows = _campaign_rows(schedule)
    finished_late = set(facts["finished_late"])
    good_ends, bad_ends = likely_ends(plan).tolist()
    for row, move in zip(moved_rows(plan, rows), facts.get("moves", ()), strict=False):
        row.moved_from = f"{move['old_unit']}, {time_text(plant, move['old_start'])}"
    for row, campaign in zip(rows, schedule.campaigns, strict=True):
        if not row.completes_order:
            continue
        order, complete = campaign.order, schedule.completion(campaign)
        if plant.due[order] != NO_DUE_DATE:
            row.due = _due(plant, plant.due[order])
        if order in plant.rules.deadlines:
            row.deadline = _due(plant, plant.rules.deadlines[order])
        if row.status == "done":
            row.finished_late = _how_late(plant, row, complete, row.order in finished_late)
            continue
        if not good_ends[order] == bad_ends[order] == complete:
            row.likely_end = _time(plant, good_ends[order]), _time(plant, bad_ends[order])
        if row.due:
            row.chance_late = facts["chance_late"][row.order]
        row.chance_past_deadline = facts["chance_past_deadline"].get(row.order)
        row.why_at_risk = facts["at_risk"].get(row.order, "")
    return rows


def moved_rows(plan: PlanResult, rows: list[PageRow]) -> list[PageRow]:
    """The row of each of the plan's moves."""
    at = last_parts(plan.schedule.campaigns, plan.schedule.statuses())
    return [rows[at[move.order]] for move in plan.moves]


def last_finished(schedule: FixedPlan, rows: list[PageRow]) -> dict[str, tuple[Time, str]]:
    """When each unit last finished, and what. Its order may have left the order book since."""
    plant = schedule.plant
    work = [
        (
            row.unit,
            row.end,
            row.order if row.is_last_part else f"a part of {row.order}",
            row.product,
        )
        for row in rows
        if row.status == "done"
    ]
    for gone in schedule.progress.departed:
        product = "" if gone.product is None else plant.products[gone.product]
        work.append((plant.units[gone.unit], _time(plant, gone.end), gone.name, product))
    return {
        unit: (end, f"{order} ({product})" if product else order)
        for unit, end, order, product in sorted(work)
    }


def missed_hard_times(schedule: FixedPlan) -> list[tuple[str, str]]:
    """The orders whose deadline or fixed start is missed at nominal times, and by how much."""
    plant, missed = schedule.plant, []
    for order, kind, time in schedule.missed():
        limit = (plant.rules.deadlines if kind == "deadline" else plant.rules.fixed_starts)[order]
        what = f"its {kind.replace('_', ' ')} of {step_text(plant, limit)}"
        missed.append((plant.order_name(order), f"{what} by {length_text(plant, time - limit)}"))
    return missed


def _campaign_rows(schedule: FixedPlan) -> list[PageRow]:
    plant, campaigns = schedule.plant, schedule.campaigns
    colours = colours_of(plant)
    statuses, sizes = schedule.statuses(), schedule.sizes()
    batches, cleaning = schedule.batches(), schedule.cleaning()
    part_of: dict[int, int] = {}
    parts: Counter[int] = Counter()
    # Parts may run side by side, so the last is the one that is still open, or that ended last.
    turns = [(status != "done", each.end) for status, each in zip(statuses, campaigns, strict=True)]
    for number in sorted(range(len(campaigns)), key=turns.__getitem__):
        parts[campaigns[number].order] += 1
        part_of[number] = parts[campaigns[number].order]
    return [
        PageRow(
            number=number,
            order=plant.order_name(campaign.order),
            product=plant.products[plant.product[campaign.order]],
            colour=colours[plant.product[campaign.order]],
            unit=plant.units[campaign.unit],
            status=statuses[number],
            quantity=quantity_text(plant, sizes[number]),
            size=sizes[number],
            batches=batches[number],
            cleaning=length_text(plant, cleaning[number]) if cleaning[number] else "",
            start=_time(plant, campaign.start),
            end=_time(plant, campaign.end),
            part=part_of[number],
            parts=parts[campaign.order],
            stage=plant.stage_name(campaign.order),
            is_last_stage=bool(plant.last_task[campaign.order] == campaign.order),
        )
        for number, campaign in enumerate(campaigns)
    ]


def _time(plant: ExtendedPlant, step: float) -> Time:
    return Time(float(step), step_text(plant, float(step)))


def _due(plant: ExtendedPlant, step: float) -> Time:
    """What is due at the end of a day shows that day."""
    day = day_that_ends_at(shown(plant, float(step)))
    return Time(float(step), f"{day:%a} {day} 24:00") if day else _time(plant, step)


def _how_late(plant: ExtendedPlant, row: PageRow, end: float, is_late: bool) -> str:
    if row.deadline and end > row.deadline.step:
        return f"Finished {length_text(plant, end - row.deadline.step)} past its deadline"
    if is_late and row.due and end > row.due.step:
        return f"Finished {length_text(plant, end - row.due.step)} late"
    return "Finished late" if is_late else ""
