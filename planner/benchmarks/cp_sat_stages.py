"""Solves a generated plant of stages from standard input with PyJobShop.

It prints the solver's cost and each unit's sequence of tasks, which are numbered order by order.
On its own, CP-SAT is slow to find any schedule for these plants. So it is given a first one, with
the orders in the sequence of their due dates, and a horizon.
"""

import json
import math
import sys

from pyjobshop import Model, ScheduledTask, Solution

document, model = json.load(sys.stdin), Model()
seconds, workers = float(sys.argv[1]), int(sys.argv[2])
orders, units = document["orders"], [unit["unit"] for unit in document["units"]]
cleaning = {(row["from"], row["to"]): row["time"] for row in document["cleaning"]}


def route_of(order):
    """For each stage, the order's time by unit, and its wait, which is the same on every unit."""
    own = [recipe for recipe in document["recipes"] if recipe["product"] == order["product"]]
    for stage in sorted({recipe["stage"] for recipe in own}):
        recipes = [recipe for recipe in own if recipe["stage"] == stage]
        times = {
            units.index(each["unit"]): math.ceil(order["size"] / each["batch_size"])
            * each["batch_time"]
            for each in recipes
        }
        yield times, recipes[0]["wait_after"]


def by_due_date():
    """The end, unit and start by order and stage. Each task goes where it would end first."""
    placed, free, last = {}, [0] * len(units), [None] * len(units)
    for number, order in sorted(enumerate(orders), key=lambda pair: pair[1]["due"]):
        ready, product = order["release"], order["product"]
        for stage, (times, wait) in enumerate(route_of(order)):
            starts = {u: max(ready, free[u] + cleaning.get((last[u], product), 0)) for u in times}
            placed[number, stage] = min((starts[u] + times[u], u, starts[u]) for u in times)
            end, unit, _ = placed[number, stage]
            free[unit], last[unit], ready = end, product, end + wait
    return placed


first, hints = by_due_date(), []
horizon = 2 * max(end for end, _, _ in first.values())
machines, candidates = [model.add_machine() for _ in units], [[] for _ in units]
for number, order in enumerate(orders):
    job = model.add_job(order["weight"], order["release"], horizon, order["due"])
    earlier, delay = None, 0
    for stage, (times, wait) in enumerate(route_of(order)):
        task = model.add_task(job, order["release"], horizon, latest_end=horizon)
        if earlier is not None:
            model.add_end_before_start(earlier, task, delay)
        earlier, delay = task, wait  # In these plants, the last stage has no wait.
        end, first_unit, start = first[number, stage]
        for unit, time in times.items():
            if unit == first_unit:
                hints.append(ScheduledTask(len(model.modes), [unit], start, end))
            model.add_mode(task, machines[unit], time)
            candidates[unit].append((task, order["product"]))
for machine, tasks in zip(machines, candidates, strict=True):
    for task, before in tasks:
        for other, after in tasks:
            if time := cleaning.get((before, after)):
                model.add_setup_time(machine, task, other, time)
model.set_objective(weight_makespan=1, weight_total_tardiness=1)

best = Solution(model.data(), hints)
result = model.solve("ortools", seconds, display=False, num_workers=workers, initial_solution=best)
status = "no better than the first schedule"
if result.objective < best.objective or result.status.value == "Optimal":
    best, status = result.best, result.status.value.lower()
in_turn = sorted(enumerate(best.tasks), key=lambda pair: pair[1].start)
sequences = [[n for n, task in in_turn if task.resources == [unit]] for unit in range(len(units))]
print(json.dumps({"cost": int(best.objective), "sequences": sequences, "status": status}))
