"""Each cleaning and wash that is still to do, for the units' lists, the crews' and the workbook."""

from typing import Any, NamedTuple

from batchsched.plant import NO_PRODUCT
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.model.clock import in_time_unit, shown
from batchsched_planner.report.facts.campaign_facts import before_each
from batchsched_planner.report.facts.stops import Pause, pauses_of
from batchsched_planner.report.labels import step_text


class Cleaning(NamedTuple):
    """What is left of it at `now`. One that a break interrupts has a part for each shift."""

    at: int  # the position of its campaign among the schedule's
    unit: int
    crew: str  # empty if it needs none
    kind: str  # "cleaning" or "wash"
    old_product: str
    new_product: str
    start: float
    end: float
    is_within: bool  # between two batches of that campaign, and not before it
    is_begun: bool
    goes_on: float | None  # when its next part begins

    @property
    def change(self) -> str:
        is_same = self.old_product == self.new_product
        return self.new_product if is_same else f"{self.old_product} → {self.new_product}"


def cleanings_of(schedule: FixedPlan) -> list[Cleaning]:
    """In the order of time."""
    plant, progress, cleanings = schedule.plant, schedule.progress, []
    before = before_each(plant, schedule.campaigns, progress)
    half_clean = {own.unit: own.product for own in progress.cleaned if 0 < own.left < own.steps}
    for at, pauses in enumerate(pauses_of(schedule)):
        campaign = schedule.campaigns[at]
        unit, product, old = campaign.unit, int(plant.product[campaign.order]), before[at].product
        crew, pauses = plant.rules.crew_of(unit), [p for p in pauses if p.kind != "crew_wait"]
        old_name, worked = "not known" if old == NO_PRODUCT else plant.products[old], 0.0
        for pause, following in zip(pauses, [*pauses[1:], None], strict=False):
            is_begun = worked > 0 or pause.start < progress.now - ROUNDING
            worked += pause.end - pause.start
            goes_on = _goes_on(schedule, unit, pause, following, worked)
            worked = worked if goes_on else 0.0
            if pause.end > progress.now + ROUNDING:
                cleanings.append(
                    Cleaning(
                        at=at,
                        unit=unit,
                        crew=crew.name if crew else "",
                        kind=pause.kind,
                        old_product=plant.products[product] if pause.is_within else old_name,
                        new_product=plant.products[product],
                        start=max(pause.start, progress.now),
                        end=pause.end,
                        is_within=pause.is_within,
                        is_begun=half_clean.pop(unit, None) == product or is_begun,
                        goes_on=goes_on,
                    )
                )
        if campaign.end > progress.now:
            half_clean.pop(unit, None)
    return sorted(cleanings, key=lambda each: (each.start, each.unit))


def _goes_on(
    schedule: FixedPlan, unit: int, pause: Pause, following: Pause | None, worked: float
) -> float | None:
    """A campaign has one cleaning before it, but may have many washes within it."""
    if following is None or following.is_within != pause.is_within:
        return None
    is_over = pause.is_within and worked > schedule.plant.rules.washes[unit].time - ROUNDING
    return None if is_over else following.start


def cleaning_rows(schedule: FixedPlan) -> list[dict[str, Any]]:
    """By name, and in the times that users see."""
    plant = schedule.plant
    return [
        {
            **({"crew": each.crew or None} if plant.rules.crews else {}),
            "unit": plant.units[each.unit],
            "work": each.kind,
            "from": each.old_product,
            "to": each.new_product,
            "start": shown(plant, each.start),
            "end": shown(plant, each.end),
            "time": in_time_unit(plant, round(each.end - each.start, 6)),
            "note": cleaning_note(schedule, each),
        }
        for each in cleanings_of(schedule)
    ]


def cleaning_note(schedule: FixedPlan, cleaning: Cleaning, is_in_units_list: bool = False) -> str:
    """In a unit's list the order is in the next row, or in the one above."""
    order = schedule.plant.order_name(schedule.campaigns[cleaning.at].order)
    note = f"{'During' if cleaning.is_within else 'Before'} {order}."
    if is_in_units_list:
        note = "During the order above." if cleaning.is_within else ""
    if cleaning.is_begun:
        note += " It was begun earlier."
    if cleaning.goes_on is not None:
        note += f" It goes on at {step_text(schedule.plant, cleaning.goes_on)}."
    return note.strip()
