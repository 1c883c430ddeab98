"""Where an order may be put into a plan."""

from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant

ROUNDING = 1e-9


class Place(NamedTuple):
    unit: int
    position: int  # how many of the unit's planned orders stay ahead


Route = tuple[Place, ...]  # for each stage of the new order. Positions do not count its own tasks.


def new_tasks(plant: ExtendedPlant) -> range:
    """The new order is the last of the order book."""
    return plant.route(plant.booked - 1)


def with_order_on(kept: FixedPlan, route: Route) -> Sequences:
    return with_tasks_on(kept.sequences, new_tasks(kept.plant), route)


def with_tasks_on(sequences: Sequences, tasks: range, route: Route) -> Sequences:
    grown = list(sequences)
    in_turn = sorted(zip(route, tasks, strict=False), reverse=True)
    for (unit, position), task in in_turn:  # From the back, so that no place shifts.
        grown[unit] = (*grown[unit][:position], task, *grown[unit][position:])
    return tuple(grown)


def open_places(
    plant: ExtendedPlant, unit: int, last_product: int, sequence: list[int], order: int
) -> IntArray:
    """Where an order can be put into a unit's sequence, with nothing forbidden on either side."""
    cleaning, products, own = plant.cleaning(unit), plant.product[sequence], plant.product[order]
    fits = cleaning[np.r_[last_product, products], own] != FORBIDDEN
    fits[:-1] &= cleaning[own, products] != FORBIDDEN
    return np.flatnonzero(fits)


def places_for(kept: FixedPlan, task: int) -> list[Place]:
    """The `open_places` of a task of the new order, on every unit that can make it."""
    plant = kept.plant
    last_product = kept.progress.last_products(plant)
    places = [
        Place(unit, position)
        for unit in np.flatnonzero(plant.can_make[task]).tolist()
        for position in open_places(
            plant, unit, last_product[unit], list(kept.sequences[unit]), task
        ).tolist()
    ]
    if not places:
        raise InputError(
            f'Wherever "{plant.products[plant.product[task]]}" goes in the plan, it makes a '
            "forbidden sequence. Add the order to the order book, and let plan rearrange the rest."
        )
    return places


def latest_times(
    plant: ExtendedPlant, starts: FloatArray, completion: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """(N,) by when each task must start, and be complete, given those times without the new order.
    A rule that the plan breaks already must not be broken by more."""
    latest_start, latest_end = np.full((2, len(plant.orders)), np.inf)
    latest_start[list(plant.rules.fixed_starts)] = list(plant.rules.fixed_starts.values())
    latest_end[list(plant.rules.deadlines)] = list(plant.rules.deadlines.values())
    if plant.horizon_is_given:
        latest_end = np.minimum(latest_end, plant.horizon)
    latest_start, latest_end = np.maximum(latest_start, starts), np.maximum(latest_end, completion)
    return latest_start + ROUNDING, latest_end + ROUNDING
