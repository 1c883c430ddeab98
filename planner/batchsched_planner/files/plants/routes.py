"""From orders to tasks: one for each stage that the order's product passes through."""

import numpy as np

from batchsched.support.errors import InputError
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.rows.stage_rows import routes_of
from batchsched_planner.model.plant import Routes

MOST_TASKS = 20_000


def tasks_of(rows: PlantRows, orders: list[Values]) -> list[Values]:
    """Each order's row once for each stage, with the columns that concern that stage."""
    routes = routes_of(rows.recipes)
    has_unit = {
        (recipe["product"], recipe["stage"], name)
        for recipe in rows.recipes
        for name in (recipe["unit"], recipe["group"])
    }
    tasks, taken = [], {order["order"] for order in rows.orders}
    for order in orders:
        route = routes[order["product"]]
        for place, stage in enumerate(route):
            task = order | {"stage": stage, "stages_left": len(route) - place - 1}
            task["is_first"] = place == 0
            if place > 0:
                task |= {"release": order["fixed_start"] or order["release"], "fixed_start": None}
            if task["stages_left"]:
                name = f"{order['order']} (stage {stage})"
                while name in taken:  # An order may be called just that.
                    name += "+"
                taken.add(name)
                task |= {"order": name, "due": None, "deadline": None}
            if (order["product"], stage, order["unit"]) not in has_unit:
                task["unit"] = None
            tasks.append(task)
    return tasks


def check_count(tasks: list[Values]) -> None:
    if len(tasks) > MOST_TASKS:
        raise InputError(
            f"{tasks[MOST_TASKS]['row'].place}: up to here, the orders pass through more than the "
            f"limit of {MOST_TASKS:,} stages in all. Plan fewer orders at a time, or leave out "
            "stages that never hold the plant up."
        )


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
            links[number] = tuple(number_of[name] for name in task["after"])
    return links
