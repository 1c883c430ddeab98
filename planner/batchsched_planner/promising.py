"""`promise`, as programs call it."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import cast

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.errors import (
    Problems,
    check_at_least,
    check_made_by,
    listed,
    warn,
)
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.columns import TableColumn
from batchsched_planner.files.fields.options import option_reader
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.plants.new_order import with_new_order
from batchsched_planner.files.schedules.kept_file import KeptFile, refuse_a_circle
from batchsched_planner.files.schedules.progress_file import read_progress
from batchsched_planner.model.clock import shown
from batchsched_planner.model.deadline_margins import FEWEST_MISSES, has_no_longest_time
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.plant import Plant
from batchsched_planner.schedule import Schedule, kept_from
from batchsched_planner.search.multi_stage.first_plan import completed
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.promise.offers import Offer
from batchsched_planner.search.promise.places import new_tasks, with_order_on
from batchsched_planner.search.promise.promises import find_offers


@dataclass(frozen=True)
class StagePlace:
    """Where one stage of the new order goes."""

    stage: str
    unit: str
    after: str | None  # the running or planned order that it follows there, if any
    nominal_start: float | datetime
    nominal_end: float | datetime  # without the wait after it


@dataclass(frozen=True)
class Option:
    """One place for the new order. Times are dates if the plant has a `start`."""

    end: float | datetime  # by when it is complete, with the chance that was asked for
    unit: str  # of its last stage
    added_cost: float  # on average, in the plant's time unit
    delayed: list[str]  # whose chance of being late, or past a deadline, rises by 5 points or more
    after: str | None  # the running or planned order that it follows on that unit, if any
    nominal_start: float | datetime  # of its first stage
    nominal_end: float | datetime  # with the wait after its last stage
    route: list[StagePlace] = field(default_factory=list)  # empty if the plant has no stages


@dataclass(frozen=True)
class Promise:
    """The options worth having, from the soonest to one that delays nothing."""

    product: str
    size: float  # in the plant's unit of size
    chance: float
    options: list[Option]


def promise(
    plant: ExtendedPlant,
    *,
    keep: str | Path | Schedule,
    product: str,
    size: float | str,
    chance: float | str = 0.95,
    progress: str | Path | None = None,
    now: float | datetime | str | None = None,
    seed: int = 0,
) -> Promise:
    """Say when a new order could be done. All other orders keep their unit and their sequence.

    Parameters
    ----------
    keep
        The schedule, or its file, into which the order must fit.
    size
        A number in the plant's unit of size, or a text such as "8 t".
    chance
        How sure each option's `end` must be.
    progress, now
        As for `plan`. By default, they are those that a replanned schedule records.
    """
    check_made_by("load_plant", Plant, plant)
    check_at_least(0, seed=seed)
    sureness = _read_chance(plant, chance)
    plant = with_new_order(cast(Plant, plant), product, size)
    kept = _kept_plan(plant, kept_from(keep, plant), progress, now)
    options = [_option(kept, offer) for offer in find_offers(kept, sureness, seed)]
    new = plant.booked - 1
    return Promise(plant.products[plant.product[new]], float(plant.size[new]), sureness, options)


def _read_chance(plant: ExtendedPlant, chance: float | str) -> float:
    problems = Problems()
    reader, row = option_reader("--chance", problems, Scales(), chance=chance)
    share = reader.value(row, TableColumn("chance", "chance"))
    if share == 0:
        problems.add(row.place, "must be more than 0, such as 0.95.")
    problems.raise_if_any()
    if has_no_longest_time(plant) and float(share) > (most := 1 - FEWEST_MISSES):
        warn(
            "This plant's times have no upper bound, so no date is certain. "
            f"The chance was taken as {most:g}."
        )
        return most
    return float(share)


def _kept_plan(
    plant: ExtendedPlant,
    file: KeptFile,
    progress: str | Path | None,
    now: float | datetime | str | None,
) -> FixedPlan:
    """With every order that waits, except for the new one."""
    done = read_progress(plant, progress, now, file.rows)
    if progress is None:
        done = file.progress(None if now is None else done.now)
    given_up = done.lost
    done = replace(done, lost=())  # A hard time that was given up must still get no worse.
    plant = done.plant_left(plant)
    kept = FixedPlan(plant, _completed(plant, done, file), done)
    _warn_of_broken_rules(replace(kept, progress=replace(done, lost=given_up)), file)
    for missed in kept.missed():
        if missed._replace(time=math.inf) in given_up:
            warn(f"{file.name}: in this best effort, order {missed.in_words(plant)}.")
    return kept


def _completed(plant: ExtendedPlant, done: Progress, file: KeptFile) -> Sequences:
    kept, problem = file.kept.sequences, PlanningProblem.remaining(plant, done)
    problem = replace(problem, orders=np.setdiff1d(problem.orders, new_tasks(plant)))
    if not len(problem.orders):
        return ((),) * len(plant.units)
    # To undo a circle would change a sequence, which a promise never does.
    refuse_a_circle(problem.plant, problem.left_of(kept), file.name)
    sequences = completed(problem, kept)
    pairs = zip(sequences, map(set, kept), strict=True)
    tasks = (task for new, old in pairs for task in new if task not in old)
    if added := list(dict.fromkeys(map(plant.order_name, tasks))):
        warn(
            f"{file.name}: has no place for {listed(added)}, so each was put last on a unit. "
            "For better dates, bring it up to date with plan --keep first."
        )
    return sequences


def _warn_of_broken_rules(kept: FixedPlan, file: KeptFile) -> None:
    # The checker also misses the new order, which is no fault of the schedule.
    new_order = listed([kept.plant.orders[kept.plant.booked - 1]])
    if broken := [rule for rule in kept.broken_rules() if new_order not in rule]:
        warn(
            f"{file.name}: as things stand, {broken[0]} "
            "The options break no rule by more than the schedule does. Replan with plan --keep."
        )


def _option(kept: FixedPlan, offer: Offer) -> Option:
    plant, plan = kept.plant, replace(kept, sequences=with_order_on(kept, offer.route))
    tasks, route, ahead = new_tasks(plant), dict[int, StagePlace](), dict[int, str]()
    for campaign, status in zip(plan.campaigns, plan.statuses(), strict=True):
        task, unit = campaign.order, campaign.unit
        if task in tasks:
            route[task] = StagePlace(
                stage=plant.stage_name(task),
                unit=plant.units[unit],
                after=ahead.get(unit),
                nominal_start=shown(plant, campaign.start),
                nominal_end=shown(plant, campaign.end),
            )
        if task == tasks[-1]:
            complete = plan.completion(campaign)
        if status != "done":
            ahead[unit] = plant.order_name(task)
    return Option(
        end=shown(plant, offer.end),
        unit=route[tasks[-1]].unit,
        added_cost=round(offer.added_cost * plant.time_step, 9) + 0.0,  # never -0.0
        delayed=[plant.orders[order] for order in offer.delayed],
        after=route[tasks[-1]].after,
        nominal_start=route[tasks[0]].nominal_start,
        nominal_end=shown(plant, complete),
        route=[route[task] for task in tasks] if plant.routes else [],
    )
