"""What `check` says of stages, waits, washes and crews."""

from typing import Any

import numpy as np

from batchsched.support.errors import listed
from batchsched_planner.model.calendar import DAY
from batchsched_planner.model.clock import in_time_unit
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.rules import Crew
from batchsched_planner.model.wording import counted

MOST_LINES = 12  # of one kind
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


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
            | _shifts_of(crew)
            for crew in rules.crews
        ],
    }
    return {kind: found for kind, found in facts.items() if found}


def _shifts_of(crew: Crew) -> dict[str, Any]:
    """With any breaks taken out, and with days of the same hours together."""
    if not crew.calendar.shifts:
        return {}
    days_with: dict[tuple[str, str], list[str]] = {}
    for start, end in sorted(set(crew.calendar.shifts)):
        hours = _time_of_day(start), _time_of_day(end)
        days_with.setdefault(hours, []).append(DAYS[start // DAY % 7])
    shifts = [{"days": days, "from": start, "to": end} for (start, end), days in days_with.items()]
    return {"shifts": shifts, "hours_a_week": crew.calendar.hours_a_week}


def _time_of_day(seconds: int) -> str:
    return f"{seconds % DAY // 3600:02}:{seconds % 3600 // 60:02}"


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
    crews = [_crew_in_words(crew) for crew in facts.get("crews", [])]
    lines = []
    for some in (routes, after, washes, crews):
        lines += some[:MOST_LINES]
        if len(some) > MOST_LINES:
            lines.append(f"... and {len(some) - MOST_LINES:,} more, which --json lists")
    return lines


def _crew_in_words(crew: dict[str, Any]) -> str:
    size, units = counted(crew["size"], "unit"), listed(crew["units"])
    words = f'Crew "{crew["crew"]}" cleans {size} at a time, of {units}'
    if "shifts" not in crew:
        return words
    shifts = "; ".join(
        f"{'daily' if len(shift['days']) == 7 else ', '.join(shift['days'])} "
        f"from {shift['from']} to {shift['to']}"
        for shift in crew["shifts"]
    )
    return f"{words}. It works {crew['hours_a_week']:g} hours a week: {shifts}"


def _stage_in_words(stage: dict[str, Any], time_unit: str) -> str:
    name = f'"{stage["stage"]}" ' if stage["stage"] else ""
    units = listed(stage["units"], 4).replace('", "', '" or "')
    wait = stage["longest_wait_after"]
    return f"{name}on {units}" + (
        f", then a wait (the longest is {_lasting(wait, time_unit)})" if wait else ""
    )


def _lasting(length: float, time_unit: str) -> str:
    return f"{length:g} {time_unit.removesuffix('s') if length == 1 else time_unit}"
