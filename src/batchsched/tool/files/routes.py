"""From orders to tasks: one for each stage that the order's product passes through."""

import re

import numpy as np

from batchsched.tool.files.plant_rows import PlantRows, Values
from batchsched.tool.model.plant import Routes


def routes_of(recipes: list[Values]) -> dict[str, list[str | None]]:
    """Each product's stages: by number, or as the names first appear among its recipes."""
    routes: dict[str, list[str | None]] = {}
    for recipe in recipes:
        route = routes.setdefault(recipe["product"], [])
        if recipe["stage"] not in route:
            route.append(recipe["stage"])
    for route in routes.values():
        if all(re.fullmatch(r"\d+(\.\d+)?", stage or "") for stage in route):
            route.sort(key=lambda stage: float(stage or 0))
    return routes


def tasks_of(rows: PlantRows, orders: list[Values]) -> list[Values]:
    """Each order's row once for each stage, with the columns that concern that stage."""
    routes = routes_of(rows.recipes)
    has_unit = {(each["product"], each["stage"], each["unit"]) for each in rows.recipes}
    tasks = []
    for order in orders:
        route = routes[order["product"]]
        for place, stage in enumerate(route):
            task = order | {"stage": stage, "stages_left": len(route) - place - 1}
            task["is_first"] = place == 0
            if place > 0:
                task |= {"release": order["fixed_start"] or order["release"], "fixed_start": None}
            if task["stages_left"]:
                task |= {"order": f"{order['order']} (stage {stage})"}
                task |= {"due": None, "deadline": None}
            if (order["product"], stage, order["unit"]) not in has_unit:
                task["unit"] = None
            tasks.append(task)
    return tasks


def routes_in_tasks(tasks: list[Values]) -> Routes | None:
    if not any(task["stage"] for task in tasks):
        return None
    last_task = np.array([number + task["stages_left"] for number, task in enumerate(tasks)])
    return Routes(last_task, tuple(task["stage"] or "" for task in tasks))


def waits_for(tasks: list[Values]) -> dict[int, tuple[int, ...]]:
    """As in `Rules`."""
    number_of = {task["order"]: n for n, task in enumerate(tasks) if not task["stages_left"]}
    links: dict[int, tuple[int, ...]] = {}
    for number, task in enumerate(tasks):
        if not task["is_first"]:
            links[number] = (number - 1,)
        elif task.get("after"):
            links[number] = tuple(number_of[name.strip()] for name in task["after"].split(","))
    return links
