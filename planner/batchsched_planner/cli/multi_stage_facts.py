"""What `check` says of stages, waits, washes and crews."""

from typing import Any

import numpy as np

from batchsched.support.errors import listed
from batchsched_planner.model.clock import in_time_unit
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted

MOST_LINES = 12  # of one kind


def multi_stage_facts(plant: ExtendedPlant) -> dict[str, Any]:
    """Only the kinds that the plant has. Times are in its time unit."""
    rules, units = plant.rules, plant.units
    facts = {
        "routes": _routes(plant) if plant.routes or rules.wait_after.any() else None,
        "after": {
            plant.order_name(task): [plant.order_name(other) for other in others]
            for task, others in rules.waits_for.items()
            if task == plant.route(task).start
        },
        "washes": [
            {
                "unit": units[unit],
                "wash_every": in_time_unit(plant, wash.every),
                "wash_time": in_time_unit(plant, wash.time),
            }
            for unit, wash in rules.washes.items()
        ],
        "crews": [
            {"crew": crew.name, "size": crew.size, "units": [units[unit] for unit in crew.units]}
            for crew in rules.crews
        ],
    }
    return {kind: found for kind, found in facts.items() if found}


def _routes(plant: ExtendedPlant) -> dict[str, list[dict[str, Any]]]:
    """Of each product that is ordered, with the units that some order may use."""
    tasks: dict[str, dict[str, list[int]]] = {}
    for task, product in enumerate(plant.product.tolist()):
        stages = tasks.setdefault(plant.products[product], {})
        stages.setdefault(plant.stage_name(task), []).append(task)
    return {
        product: [
            {
                "stage": stage,
                "units": [plant.units[u] for u in np.flatnonzero(plant.can_make[own].any(axis=0))],
                "longest_wait_after": in_time_unit(plant, int(plant.wait_after[own].max())),
            }
            for stage, own in stages.items()
        ]
        for product, stages in tasks.items()
    }


def multi_stage_lines(facts: dict[str, Any], time_unit: str) -> list[str]:
    products_of: dict[str, list[str]] = {}
    for product, route in facts.get("routes", {}).items():
        in_words = ", then ".join(_stage_in_words(stage, time_unit) for stage in route)
        products_of.setdefault(in_words, []).append(product)
    routes = [f"Route of {listed(products, 6)}: {each}" for each, products in products_of.items()]
    after = [
        f'"{name}" is after {listed(others)}' for name, others in facts.get("after", {}).items()
    ]
    washes = [
        f'"{wash["unit"]}" is washed for {_lasting(wash["wash_time"], time_unit)} after at most '
        f"{_lasting(wash['wash_every'], time_unit)} of batches"
        for wash in facts.get("washes", [])
    ]
    crews = [
        f'Crew "{crew["crew"]}" cleans {counted(crew["size"], "unit")} at a time, of '
        + listed(crew["units"])
        for crew in facts.get("crews", [])
    ]
    lines = []
    for some in (routes, after, washes, crews):
        lines += some[:MOST_LINES]
        if len(some) > MOST_LINES:
            lines.append(f"... and {len(some) - MOST_LINES:,} more, which --json lists")
    return lines


def _stage_in_words(stage: dict[str, Any], time_unit: str) -> str:
    name = f'"{stage["stage"]}" ' if stage["stage"] else ""
    units = listed(stage["units"], 4).replace('", "', '" or "')
    wait = stage["longest_wait_after"]
    return f"{name}on {units}" + (
        f", then a wait (the longest is {_lasting(wait, time_unit)})" if wait else ""
    )


def _lasting(length: float, time_unit: str) -> str:
    return f"{length:g} {time_unit.removesuffix('s') if length == 1 else time_unit}"
