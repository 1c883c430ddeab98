"""A plant's stages in the order of its routes, and the units that serve them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plans.task_lists import sorted_by_links
from batchsched_planner.model.plant import ExtendedPlant

MOST_NAMED = 4


class Group(NamedTuple):
    """Units that serve just the same stages. So each unit is in one group."""

    title: str  # empty in a plant without stages
    stages: list[str]
    units: list[int]


def has_links(plant: ExtendedPlant) -> bool:
    """Whether there are stages, waits, washes or crews to report on."""
    return plant.rules.is_multi_stage or plant.routes is not None


def units_of_stages(plant: ExtendedPlant) -> dict[str, list[int]]:
    """For each named stage, in the order of the routes as far as they agree."""
    tasks_at: dict[str, list[int]] = defaultdict(list)
    for task in range(len(plant.orders)):
        if stage := plant.stage_name(task):
            tasks_at[stage].append(task)
    number = {stage: n for n, stage in enumerate(tasks_at)}
    before: dict[int, set[int]] = {n: set() for n in number.values()}
    places: dict[int, list[float]] = defaultdict(list)
    last_tasks = dict(zip(plant.product.tolist(), plant.last_task.tolist(), strict=True)).values()
    routes = (tuple(map(plant.stage_name, plant.route(order))) for order in last_tasks)
    for route in dict.fromkeys(route for route in routes if all(route)):
        for place, stage in enumerate(route):
            places[number[stage]].append((place + 0.5) / len(route))
        for earlier, later in pairwise(route):
            before[number[later]].add(number[earlier])
    usual_place = {n: fmean(places[n]) for n in before}
    in_turn = sorted_by_links(before, usual_place)
    in_turn += sorted(set(before) - set(in_turn), key=usual_place.__getitem__)
    stages = list(tasks_at)
    return {
        stages[n]: np.flatnonzero(plant.can_make[tasks_at[stages[n]]].any(axis=0)).tolist()
        for n in in_turn
    }


def product_stages(plant: ExtendedPlant) -> tuple[list[tuple[int, str]], IntArray]:
    """Each pair of a product and one of its stages, by product, and (N,) that of each task."""
    pairs = [(product, plant.stage_name(n)) for n, product in enumerate(plant.product.tolist())]
    distinct = sorted(dict.fromkeys(pairs), key=lambda pair: pair[0])
    number = {pair: n for n, pair in enumerate(distinct)}
    return distinct, np.array([number[pair] for pair in pairs], int)


def unit_groups(plant: ExtendedPlant) -> list[Group]:
    """A unit that serves several stages stands between them."""
    if plant.routes is None:
        return [Group("", [], list(range(len(plant.units))))]
    stages = units_of_stages(plant)
    names, units_with = list(stages), defaultdict(list)
    for unit in range(len(plant.units)):
        served = tuple(n for n, units in enumerate(stages.values()) if unit in units)
        units_with[served].append(unit)
    groups = []
    for served in sorted(units_with, key=lambda served: fmean(served or [len(names)])):
        own = [names[n] for n in served]
        groups.append(Group(_title(own), own, units_with[served]))
    return groups


def _title(stages: list[str]) -> str:
    if not stages:
        return "Other units"
    return f"{'Stages' if stages[1:] else 'Stage'} {in_a_sentence(stages)}"


def in_a_sentence(names: Sequence[str]) -> str:
    """Such as "Mix, Dry and Fill"."""
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
