"""Small plants that have a valid schedule by construction, and hardly any other."""

from itertools import pairwise

import numpy as np
from multi_stage_plants import multi_stage_document
from risky_plants import quietly

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.task_lists import sorted_by_links


def feasible_document(seed, one_stage=False, most_orders=12):
    """A plant, and the rows of a valid schedule. That schedule is drawn first. The plant then gets
    deadlines and fixed starts that it just keeps, and forbids changes that it does not make."""
    rng, document = np.random.default_rng(seed), multi_stage_document(seed, most_orders)
    if one_stage:
        _cut_to_one_stage(document)
    plant = quietly(document)
    schedule = FixedPlan(plant, _product_by_product(plant, rng))
    orders = {order["order"]: order for order in document["orders"]}
    for campaign in schedule.campaigns:
        order, route = orders[plant.order_name(campaign.order)], plant.route(campaign.order)
        if campaign.order == route[-1] and rng.random() < 0.6:
            order["deadline"] = schedule.completion(campaign) + int(rng.choice([0, 1, 3, 10]))
        if len(route) == 1 and rng.random() < 0.15:
            order |= {"unit": plant.units[campaign.unit], "fixed_start": campaign.start}

    for unit, sequence in zip(document["units"], schedule.sequences, strict=True):
        products = [orders[plant.order_name(task)]["product"] for task in sequence]
        changes = set(pairwise([unit.get("last_product"), *products]))
        document["cleaning"] += [
            row | {"unit": unit["unit"], "time": "forbidden"}
            for row in document["cleaning"]
            if "unit" not in row and (row["from"], row["to"]) not in changes and rng.random() < 0.8
        ]
    return document, schedule.rows()


def _product_by_product(plant, rng):
    """Random sequences with few changes of product, so that many others can be forbidden."""
    before = {task: plant.rules.waits_for.get(task, ()) for task in range(plant.booked)}
    rank = rng.permutation(plant.product.max() + 1)[plant.product] + 1.2 * rng.random(plant.booked)
    sequences = [[] for _ in plant.units]
    for task in sorted_by_links(before, dict(enumerate(rank))):
        sequences[rng.choice(np.flatnonzero(plant.can_make[task]))].append(task)
    return tuple(map(tuple, sequences))


def _cut_to_one_stage(document):
    document["shifts"] = [row for row in document.get("shifts", []) if "crew" not in row]

    def without(row, *columns):
        return {column: value for column, value in row.items() if column not in columns}

    first_stages = [row for row in document["recipes"] if row["stage"] == 1]
    document["recipes"] = [without(row, "stage", "wait_after") for row in first_stages]
    document["units"] = [
        without(row, "wash_every", "wash_time", "crew") for row in document["units"]
    ]
    document["orders"] = [without(row, "after") for row in document["orders"]]
    document.pop("crews", None)
