"""The things that may hold a plant back, and how a plan fares if one of them is relieved."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.calendar import ALWAYS
from batchsched_planner.model.rules import Crew
from batchsched_planner.report.facts.campaign_facts import all_done
from batchsched_planner.report.facts.stages import unit_groups
from batchsched_planner.report.facts.stops import on_duty

FASTER = 0.8  # of the batch times, as at an efficiency of 125%. Much less is lost in the breaks.
FIFTHS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # Rounded from each in turn, fifths average out.


class Candidate(NamedTuple):
    kind: str  # "stage", "unit" or "crew"
    name: str
    load: float
    units: list[int]
    crew: Crew | None = None


def candidates(schedule: FixedPlan, busy: list[float]) -> Iterator[Candidate]:
    """A unit with no stage, or with several, stands alone. So no unit's relief counts twice."""
    plant, until = schedule.plant, all_done(schedule)
    first = plant.unit_release.astype(float).clip(schedule.progress.now, until)
    for _, stages, units in unit_groups(plant):
        if len(stages) == 1:
            hours = [plant.rules.calendar(unit).working_time(first[unit], until) for unit in units]
            load = float(np.dot(hours, np.take(busy, units)) / (sum(hours) or 1))
            yield Candidate("stage", stages[0], load, units)
        else:
            yield from (Candidate("unit", plant.units[unit], busy[unit], [unit]) for unit in units)
    for crew in plant.rules.crews:
        yield Candidate("crew", crew.name, _crew_load(schedule, crew), [], crew)


def _crew_load(schedule: FixedPlan, crew: Crew) -> float:
    now, until = schedule.progress.now, all_done(schedule)
    hours = np.diff(np.clip([(0, 0), *on_duty(schedule.plant, crew, until)], now, until)).sum()
    turns = (turn for stop in schedule.stops() if stop.unit in crew.units for turn in stop.turns)
    held = sum(end - max(start, now) for start, end in turns if end > now)
    return float(held / (crew.size * hours or 1))


def with_crew(schedule: FixedPlan, crew: Crew, **changes: Any) -> FixedPlan:
    rules = schedule.plant.rules
    crews = tuple(crew._replace(**changes) if each == crew else each for each in rules.crews)
    return replace(schedule, plant=replace(schedule.plant, rules=replace(rules, crews=crews)))


def best_relief(
    schedule: FixedPlan, scenarios: Scenarios, candidate: Candidate
) -> tuple[str, ExtendedEvaluation]:
    """What is done for the candidate, in a few words, and how the same sequences then fare."""
    if not (crew := candidate.crew):
        return f"{1 / FASTER - 1:.0%} faster", retimed(schedule, scenarios, candidate.units, FASTER)
    plans = {"larger by one": with_crew(schedule, crew, size=crew.size + 1)}
    if crew.calendar.shifts:
        plans["on duty whenever its units are"] = with_crew(schedule, crew, calendar=ALWAYS)
    tried = [(words, evaluate(plan.plant, plan, scenarios)) for words, plan in plans.items()]
    return min(tried, key=lambda each: each[1].mean)


def retimed(
    schedule: FixedPlan, scenarios: Scenarios, units: list[int], factor: float
) -> ExtendedEvaluation:
    """With the batch times of the work that is yet to begin on these units multiplied."""
    plant, times = schedule.plant, scenarios.batch_times.astype(np.int32)
    to_come = range(plant.booked, len(plant.orders))
    cells = [(task, unit) for unit in units for task in (*schedule.sequences[unit], *to_come)]
    columns = [plant.first_batch[cell] + n for cell in cells for n in range(plant.batches[cell])]
    # The running total is rounded, since whole steps would swallow the change in a short batch.
    totals = factor * times[:, columns].cumsum(axis=1) + np.resize(FIFTHS, (len(times), 1))
    times[:, columns] = np.diff(np.floor(totals), prepend=0)
    # Listed times decide on washes and on what fits in a shift. A longer one might fit in none.
    shares = np.ones(plant.batches.shape)
    shares[[task for task, _ in cells], [unit for _, unit in cells]] = min(factor, 1)
    plant = replace(
        plant,
        batch_time=np.rint(plant.batch_time * shares).astype(int),
        run_times=None if plant.run_times is None else plant.run_times * shares,
        rules=replace(plant.rules, unbroken=np.rint(plant.rules.unbroken * shares).astype(int)),
    )
    return evaluate(plant, replace(schedule, plant=plant), replace(scenarios, batch_times=times))
