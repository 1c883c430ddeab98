"""The lanes, bars and marks of a Gantt chart. The picture and the page both draw just these.

Times are in steps, so they never run backwards.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from batchsched.plant import NO_DUE_DATE
from batchsched.simulator import Campaign
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.model.calendar import joined, without
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.rules import Crew
from batchsched_planner.report.colours import colour_of
from batchsched_planner.report.facts.campaign_facts import (
    last_parts,
    positions,
    routes_of,
    states_of,
)
from batchsched_planner.report.facts.cleaning_list import Cleaning, cleanings_of
from batchsched_planner.report.facts.lateness import needed_by
from batchsched_planner.report.facts.stages import unit_groups
from batchsched_planner.report.facts.stops import Pause, cleaning_between, on_duty, pauses_of
from batchsched_planner.report.labels import crew_text, initials, short_names

ROOM_FOR_DATES = 0.25  # of the plan's length. A date further off would crush the bars.
MOST_LINKS = 20  # More would be a tangle.
LEGEND = {
    "cleaning": "cleaning",
    "wash": "wash",
    "crew_wait": "waiting for the crew",
    "break": "break",
    "downtime": "downtime",
    "wait_after": "on hold",
    "next_stage": "on to the next stage",
    "after": "on to an order that is after it",
}


class Lane(NamedTuple):
    name: str  # of a unit, or empty for a crew
    title: str  # of the group of lanes that begins here
    crew: str  # that cleans the unit, or whose lane it is


class Bar(NamedTuple):
    """A campaign or, in a crew's lane, a cleaning. That is named after its unit."""

    lane: int
    start: float
    end: float
    name: str
    short_name: str
    product: str
    colour: str = "white"
    state: str = "crew"  # or "planned", "running", "on_hold" or "done"
    stage: str = ""
    remark: str = ""  # what neither its lane nor its colour tells
    complete: float = 0  # when the wait after it is over
    # The rest is of its order.
    route: Sequence[int] = ()  # all its bars. The last completes it.
    due: float | None = None
    deadline: float | None = None
    is_late: bool = False  # at nominal times
    is_at_risk: bool = False


class Mark(NamedTuple):
    kind: str  # that of a `Pause`, or "break" or "downtime"
    lane: int
    start: float
    end: float
    bar: int | None = None  # that it belongs to
    is_within: bool = False  # If so it fills only the foot of that bar.


class Link(NamedTuple):
    """Between two bars, of which the later waits for the earlier."""

    earlier: int
    later: int
    kind: str  # "next_stage" or "after"
    is_drawn: bool


@dataclass
class Timeline:
    """The bars begin with one for each campaign, in the same order."""

    first: float
    last: float
    lanes: list[Lane] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    cleanings: dict[int, Cleaning] = field(default_factory=dict)  # by the bars in crews' lanes


def timeline_of(
    schedule: FixedPlan, at_risk: Collection[str] = (), dates: Iterable[float] = ()
) -> Timeline:
    """It is drawn out to the `dates` that are near enough."""
    plant, campaigns = schedule.plant, schedule.campaigns
    timeline = _blank(plant, campaigns, schedule.progress.now, schedule.progress.now, dates)
    _add_units(timeline, plant, campaigns, states_of(schedule), pauses_of(schedule), at_risk)
    cleanings = cleanings_of(schedule) if plant.rules.crews else []
    for crew in plant.rules.crews:
        _add_crew(timeline, plant, crew, [each for each in cleanings if each.crew == crew.name])
    return timeline


def timeline_of_episode(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], until: float
) -> Timeline:
    """An episode records no washes and no crews."""
    timeline, states = _blank(plant, campaigns, 0, until), ["planned"] * len(campaigns)
    _add_units(timeline, plant, campaigns, states, cleaning_between(plant, campaigns), ())
    return timeline


def _completion(plant: ExtendedPlant, campaign: Campaign) -> float:
    return float(campaign.end + plant.wait_after[campaign.order, campaign.unit])


def _blank(
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    now: float,
    until: float,
    dates: Iterable[float] = (),
) -> Timeline:
    first = float(min([now, *(each.start for each in campaigns)]))
    last = max([first + 1, until, *(_completion(plant, each) for each in campaigns)])
    furthest = last + ROOM_FOR_DATES * (last - first)
    last = max([last, *(date for date in dates if date <= furthest)])
    return Timeline(first, last + 0.02 * (last - first))


def _add_units(
    timeline: Timeline,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    states: Sequence[str],
    pauses: Sequence[Sequence[Pause]],
    at_risk: Collection[str],
) -> None:
    lane_of, serves_several = {}, set()
    for title, stages, units in unit_groups(plant):
        serves_several |= set(units if stages[1:] else ())
        for unit in units:
            lane_of[unit], crew = len(timeline.lanes), plant.rules.crew_of(unit)
            heading = title if unit == units[0] else ""
            timeline.lanes.append(Lane(plant.units[unit], heading, crew.name if crew else ""))
            calendar = plant.rules.calendar(unit)
            breaks = calendar.breaks(timeline.first, timeline.last).tolist()
            nights = without(breaks, joined(calendar.downtime))
            for kind, spans in ("break", nights), ("downtime", without(breaks, nights)):
                timeline.marks += [Mark(kind, lane_of[unit], *span) for span in spans]

    routes, parts = routes_of(plant, campaigns, states), Counter(each.order for each in campaigns)
    short = short_names(plant.orders[order] for order in routes)
    for at, campaign in enumerate(campaigns):
        task, order = campaign.order, int(plant.last_task[campaign.order])
        name, route, product = plant.orders[order], routes[order], int(plant.product[task])
        own = [each for each in route if campaigns[each].order == task]
        stage, deadline = plant.stage_name(task), plant.rules.deadlines.get(order)
        remarks = [
            "on hold" * (states[at] == "on_hold"),
            f"part {own.index(at) + 1} of {len(own)}" * (parts[task] > 1),
            f"stage {stage}" * bool(stage and campaign.unit in serves_several),
        ]
        timeline.bars.append(
            Bar(
                lane=lane_of[campaign.unit],
                start=float(campaign.start),
                end=float(campaign.end),
                name=name,
                short_name=short[name],
                product=plant.products[product],
                colour=colour_of(product),
                state=states[at],
                stage=stage,
                remark=", ".join(filter(None, remarks)),
                complete=_completion(plant, campaign) if at == own[-1] else float(campaign.end),
                route=route,
                due=None if plant.due[order] == NO_DUE_DATE else float(plant.due[order]),
                deadline=None if deadline is None else float(deadline),
                is_late=_completion(plant, campaigns[route[-1]]) > needed_by(plant, order),
                is_at_risk=name in at_risk and states[at] != "done",
            )
        )
        for kind, start, end, is_within in pauses[at]:
            timeline.marks.append(Mark(kind, lane_of[campaign.unit], start, end, at, is_within))
    _add_links(timeline, plant, campaigns, last_parts(campaigns, states))


def _add_links(
    timeline: Timeline, plant: ExtendedPlant, campaigns: Sequence[Campaign], at_of: dict[int, int]
) -> None:
    """Of too many, only those of orders at risk are drawn, or else none."""
    bars = timeline.bars
    pairs = [
        (earlier, later)
        for later, campaign in enumerate(campaigns)
        for earlier in positions(plant.rules.waits_for.get(campaign.order, ()), at_of)
    ]
    of_risky = [pair for pair in pairs if bars[pair[1]].is_at_risk]
    drawn = next(some for some in (pairs, of_risky, []) if len(some) <= MOST_LINKS)
    for earlier, later in pairs:
        kind = "next_stage" if bars[earlier].name == bars[later].name else "after"
        timeline.links.append(Link(earlier, later, kind, (earlier, later) in drawn))


def _add_crew(timeline: Timeline, plant: ExtendedPlant, crew: Crew, own: list[Cleaning]) -> None:
    """It gets a lane for each unit that it cleans at the same time."""
    first_lane, free_from, short = len(timeline.lanes), [timeline.first], initials(plant.units)
    for cleaning in own:
        if cleaning.start < min(free_from) - ROUNDING:
            free_from.append(cleaning.start)
        cleaner = next(n for n, free in enumerate(free_from) if free - ROUNDING <= cleaning.start)
        free_from[cleaner] = cleaning.end
        lane, unit = first_lane + cleaner, plant.units[cleaning.unit]
        number, span = len(timeline.bars), (cleaning.start, cleaning.end)
        timeline.bars.append(Bar(lane, *span, unit, short[unit], cleaning.change, route=[number]))
        timeline.marks.append(Mark(cleaning.kind, lane, *span, number, is_within=True))
        timeline.cleanings[number] = cleaning
    off_duty = without([(timeline.first, timeline.last)], on_duty(plant, crew, timeline.last))
    for cleaner in range(len(free_from)):
        timeline.lanes.append(Lane("", "" if cleaner else crew_text(crew.name, "Crew"), crew.name))
        timeline.marks += [Mark("break", first_lane + cleaner, *span) for span in off_duty]
