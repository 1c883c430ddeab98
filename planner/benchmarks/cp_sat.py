"""Solves a generated plant from standard input with PyJobShop, and prints each unit's sequence."""

import json
import math
import os
import sys

from pyjobshop import Model

document, model = json.load(sys.stdin), Model()
orders, units = document["orders"], document["units"]
recipes = {(row["product"], row["unit"]): row for row in document["recipes"]}
cleaning = {(row["from"], row["to"]): row["time"] for row in document["cleaning"]}
NEVER = 1_000_000  # a forbidden sequence, as a cleaning time that no good schedule can afford

jobs = [model.add_job(o["weight"], o["release"], due_date=o["due"]) for o in orders]
tasks = [model.add_task(job) for job in jobs]
for unit in units:
    machine = model.add_machine(breaks=[(0, unit["release"])] if unit["release"] else [])
    mine = [
        (task, order, recipes[order["product"], unit["unit"]])
        for task, order in zip(tasks, orders, strict=True)
        if (order["product"], unit["unit"]) in recipes
    ]
    for task, order, recipe in mine:
        batches = math.ceil(order["size"] / recipe["batch_size"])
        model.add_mode(task, machine, batches * recipe["batch_time"])
        for other, after, _ in mine:
            if time := cleaning.get((order["product"], after["product"])):
                model.add_setup_time(machine, task, other, NEVER if time == "forbidden" else time)
model.set_objective(weight_makespan=1, weight_total_tardiness=1)

workers = max(os.cpu_count(), 8)  # with fewer, CP-SAT leaves out some of its heuristics
result = model.solve("ortools", float(sys.argv[1]), display=False, num_workers=workers)
placed = sorted(enumerate(result.best.tasks), key=lambda pair: pair[1].start)
sequences = [[n for n, task in placed if task.resources == [unit]] for unit in range(len(units))]
print(json.dumps(sequences if math.isfinite(result.objective) else None))
