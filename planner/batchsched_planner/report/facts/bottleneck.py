"""The stage or the crew that holds the plant back: that with the most of the critical chain.

Load alone would mislead. A busy stage may be done long before the end, and a crew that is often
idle may be wanted by all units at once. So the load stands beside the share, and does not decide.
"""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.calendar import Calendar, joined
from batchsched_planner.model.clock import in_time_unit
from batchsched_planner.model.rules import Crew
from batchsched_planner.model.wording import length_text
from batchsched_planner.model.working_time import worked_by_edges
from batchsched_planner.report.facts.campaign_facts import all_done
from batchsched_planner.report.facts.critical_chain import critical_links
from batchsched_planner.report.facts.stages import in_a_sentence, units_of_stages

ALIKE = 0.9  # A share that is at least this part of the largest is named with it.
CHAIN = "the critical chain (the run of work that decides when all is done)"
_WAITS = {"wait_after": "waiting after a campaign", "release": "waiting for a release"}

Clock = Callable[[float, float], float]  # the working time between two steps


class Holder(NamedTuple):
    kind: str  # "stage", "unit" or "crew", or one of _WAITS, which have no name
    name: str = ""


def bottleneck(
    schedule: FixedPlan, unit_time: dict[str, dict[str, float]]
) -> dict[str, Any] | None:
    """For the summary, or None if nothing is left to do. `unit_time` is the summary's too."""
    shares, of_units = _shares(schedule)
    if not shares:
        return None
    plant, stages = schedule.plant, units_of_stages(schedule.plant)
    busy = [use["work"] + use["cleaning"] for use in unit_time.values()]
    loads = {Holder("stage", stage): _load(schedule, busy, own) for stage, own in stages.items()}
    for unit, name in enumerate(plant.units):
        if not stages or Holder("unit", name) in shares:
            loads[Holder("unit", name)] = busy[unit]
    loads |= {Holder("crew", crew.name): _crew_load(schedule, crew) for crew in plant.rules.crews}
    rows = [
        holder._asdict() | {"share": shares.get(holder, 0.0), "load": loads.get(holder)}
        for holder in [*loads, *(Holder(wait) for wait in _WAITS if Holder(wait) in shares)]
    ]
    # A unit that serves several stages may hold more than any one of them does.
    unit = max(range(len(plant.units)), key=of_units.__getitem__)
    is_shared = sum(unit in own for own in stages.values()) > 1
    if is_shared and of_units[unit] > max(shares.values()) + 1e-9:
        shares = {(holder := Holder("unit", plant.units[unit])): of_units[unit]}
        loads[holder] = busy[unit]
    first = max(shares, key=shares.__getitem__)
    facts: dict[str, Any] = first._asdict() | {"sentence": _sentence(shares, loads), "shares": rows}
    for crew in plant.rules.crews:
        if first == Holder("crew", crew.name):
            gain = _gain_of_one_more(schedule, crew)
            effect = f"end {length_text(plant, gain)} sooner" if gain > 0 else "end no sooner"
            facts["sentence"] += f" If the crew were larger by one, the same plan would {effect}."
            facts["gain_of_one_more"] = in_time_unit(plant, gain)
    return facts


def _shares(schedule: FixedPlan) -> tuple[dict[Holder, float], list[float]]:
    """Of the chain, by holder and by unit. A night in which no unit works counts for nobody."""
    plant = schedule.plant
    clock = _clock(schedule, {plant.rules.calendar(each.unit) for each in schedule.campaigns})
    times, of_units = defaultdict[Holder, float](float), [0.0] * len(plant.units)
    for link in critical_links(schedule):
        campaign, holder = schedule.campaigns[link.at], Holder(link.use)
        time = link.share * clock(link.start, link.end)
        if link.use == "work":
            stage = plant.stage_name(campaign.order)
            holder = Holder("stage", stage) if stage else Holder("unit", plant.units[campaign.unit])
            of_units[campaign.unit] += time
        elif link.use == "crew" and (crew := plant.rules.crew_of(campaign.unit)):
            holder = Holder("crew", crew.name)
        times[holder] += time
    whole = sum(times.values()) or 1
    shares = {holder: time / whole for holder, time in times.items() if time}
    return shares, [time / whole for time in of_units]


def _clock(schedule: FixedPlan, calendars: Collection[Calendar]) -> Clock:
    """It runs while any of these calendars has working time."""
    until = all_done(schedule)
    edges = (worked_by_edges(calendar, until)[0].reshape(-1, 2).tolist() for calendar in calendars)
    every = [(0, 0), *((start, end) for own in edges for start, end in own)]
    windows = np.array(joined(every), np.float64)
    worked = np.column_stack([np.zeros(len(windows)), np.diff(windows)]).cumsum()
    return lambda start, end: float(np.ptp(np.interp([start, end], windows.ravel(), worked)))


def _load(schedule: FixedPlan, busy: list[float], units: list[int]) -> float:
    """Of these units together, so each counts by its working hours."""
    plant, now, until = schedule.plant, schedule.progress.now, all_done(schedule)
    hours = [
        plant.rules.calendar(unit).working_time(
            min(max(now, plant.unit_release[unit]), until), until
        )
        for unit in units
    ]
    return float(np.dot(hours, np.take(busy, units)) / (sum(hours) or 1))


def _crew_load(schedule: FixedPlan, crew: Crew) -> float:
    calendars = {schedule.plant.rules.cleaning_calendar(unit) for unit in crew.units}
    clock, now = _clock(schedule, calendars), schedule.progress.now
    turns = (turn for stop in schedule.stops() if stop.unit in crew.units for turn in stop.turns)
    held = sum(end - max(start, now) for start, end in turns if end > now)
    return held / (crew.size * clock(now, all_done(schedule)) or 1)


def _gain_of_one_more(schedule: FixedPlan, crew: Crew) -> float:
    plant = schedule.plant
    larger = crew._replace(size=crew.size + 1)
    crews = tuple(larger if each == crew else each for each in plant.rules.crews)
    helped = replace(schedule, plant=replace(plant, rules=replace(plant.rules, crews=crews)))
    return all_done(schedule) - all_done(helped)


def _sentence(shares: dict[Holder, float], loads: dict[Holder, float]) -> str:
    ranked = sorted(shares, key=lambda holder: -shares[holder])
    first = ranked[0]
    if first.kind in _WAITS:
        return (
            f"No stage, unit or crew holds the plant back as much as {_WAITS[first.kind]} does: "
            f"that takes {shares[first]:.0%} of {CHAIN}."
        )
    alike = [each for each in ranked if each in loads and shares[each] >= ALIKE * shares[first]]
    names = in_a_sentence([f'{each.kind} "{each.name}"' for each in alike])
    names = names[0].upper() + names[1:]
    if alike[1:]:
        together = sum(shares[each] for each in alike)
        return f"{names} hold the plant back alike: together they take {together:.0%} of {CHAIN}."
    return (
        f"{names} holds the plant back: it takes {shares[first]:.0%} of {CHAIN}, "
        f"and is busy for {loads[first]:.0%} of its working time."
    )
