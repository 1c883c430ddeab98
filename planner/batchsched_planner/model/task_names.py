"""How tasks are named in messages, and found by the names that users give them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from batchsched_planner.model.plant import ExtendedPlant

MOST_LISTED = 12


def quoted_task(plant: ExtendedPlant, task: int) -> str:
    """Such as '"A"', or '"A" at stage "Mix"' for an order of several stages."""
    name = f'"{plant.order_name(task)}"'
    if plant.routes is None or len(plant.route(task)) == 1:
        return name
    return f'{name} at stage "{plant.stage_name(task)}"'


def listed_tasks(plant: ExtendedPlant, tasks: Iterable[int]) -> str:
    """For a message, cut short if there are many."""
    every = list(tasks)
    rest = f" and {len(every) - MOST_LISTED} more" if len(every) > MOST_LISTED else ""
    return ", ".join(quoted_task(plant, task) for task in every[:MOST_LISTED]) + rest


@lru_cache(maxsize=4096)
def stage_key(name: str) -> Decimal | str:
    """Spreadsheets turn 0010 into 10 or 10.0, so those are one stage, and so are Mix and mix."""
    if re.fullmatch(r"[0-9]+([.,][0-9]+)?", name):
        return Decimal(name.replace(",", "."))
    return " ".join(name.casefold().split())


def tasks_meant(plant: ExtendedPlant, order: int, stage: str | None, unit: int | None) -> list[int]:
    """The order's tasks at this stage or, if none is named, those that the unit can make."""
    route = plant.route(order)
    if stage and plant.stage_name(order):
        return [task for task in route if stage_key(plant.stage_name(task)) == stage_key(stage)]
    if len(route) == 1:
        return [order]
    return [task for task in route if unit is not None and plant.can_make[task, unit]]
