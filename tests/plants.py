"""Plants for tests, and their optima by brute force."""

import math
from itertools import permutations, product
from pathlib import Path

import numpy as np
from hypothesis import strategies

from batchsched.instances.reading import plant_from

ROOT = Path(__file__).parents[1]
seeds = strategies.integers(0, 10**6)


def two_orders(**settings):
    """On one unit. A takes 2 batches of 2 h, B one of 3 h. A to B needs 2 h of cleaning."""
    return {
        "settings": {"time_step": 1} | settings,
        "units": [{"unit": "U"}],
        "recipes": [
            {"product": "White", "unit": "U", "batch_size": 10, "batch_time": 2},
            {"product": "Black", "unit": "U", "batch_size": 10, "batch_time": 3},
        ],
        "orders": [
            {"order": "A", "product": "White", "size": 15, "due": 3, "weight": 2},
            {"order": "B", "product": "Black", "size": 10, "due": 20},
        ],
        "cleaning": [{"from": "White", "to": "Black", "time": 2}],
    }


def random_document(seed, most_orders=7, uncertain=False, least_orders=1):
    """With weights, releases, repeated products, unit-specific and forbidden cleaning."""
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    units = [f"U{n}" for n in range(draw(1, 3))]
    count = draw(least_orders, most_orders)
    products = [f"P{n}" for n in range(draw(1 + count // 2, count))]
    pairs = list(product(products, products, [None, units[0]]))
    noise = {"batch_time_spread": 1, "due_date_noise": "poisson", "due_date_notice": draw(0, 4)}
    return {
        "settings": {"time_step": 1, "makespan_weight": draw(0, 4) / 2, "unlisted_cleaning": 0}
        | (noise if uncertain else {}),
        "units": [
            {"unit": unit, "release": draw(0, 1) * draw(0, 9)}
            | ({"last_product": products[0]} if draw(0, 1) else {})
            for unit in units
        ],
        "recipes": [
            {"product": name, "unit": unit, "batch_size": draw(4, 9), "batch_time": draw(1, 4)}
            for name in products
            for unit in rng.permutation(units).tolist()[: draw(1, 3)]
        ],
        "orders": [
            {"order": f"O{n}", "product": products[n % len(products)], "size": draw(3, 20)}
            | {"release": draw(0, 1) * draw(0, 15), "weight": draw(0, 8) / 2}
            | ({"due": draw(0, 5 * count)} if draw(0, 5) else {})
            for n in range(count)
        ],
        "cleaning": [
            {"from": a, "to": b, "unit": unit, "time": draw(0, 6) if draw(0, 3) else "forbidden"}
            for a, b, unit in pairs
            if rng.random() < 0.6
        ],
    }


def library_plant(document):
    """With a horizon that is long enough, unless it states one."""
    return plant_from(document | {"settings": {"horizon": 1000} | document["settings"]})


def random_plant(seed, **options):
    return library_plant(random_document(seed, **options))


def broken_rules(plant, campaigns):
    """The paper's rules, read anew: it shares no code with the simulator."""
    made = sorted(campaign.order for campaign in campaigns)
    broken = [] if made == list(range(len(plant.orders))) else ["not every order is made once"]
    for unit, last in enumerate(plant.last_product):
        free = 0
        for campaign in sorted((c for c in campaigns if c.unit == unit), key=lambda c: c.start):
            order = campaign.order
            cleaning = plant.cleaning(unit)[last, plant.product[order]]
            earliest = max(free + cleaning, plant.release[order], plant.unit_release[unit])
            if cleaning < 0 or not plant.batches[order, unit] or campaign.start < earliest:
                broken.append(campaign)
            last, free = plant.product[order], campaign.end
    return broken


def brute_force(document):
    """The least cost, from the document itself: it shares no code with the library."""
    orders, units = document["orders"], document["units"]
    recipes = {(row["product"], row["unit"]): row for row in document["recipes"]}
    rules = {(row["from"], row["to"], row["unit"]): row["time"] for row in document["cleaning"]}

    def run(unit, sequence):
        name, last, end, tardiness = unit["unit"], unit.get("last_product"), 0, 0
        for order in sequence:
            now = order["product"]
            cleaning = rules.get((last, now, name), rules.get((last, now, None), 0))
            if cleaning == "forbidden":
                return math.inf, math.inf
            recipe = recipes[now, name]
            end = max(end + cleaning, unit["release"], order["release"])
            end += math.ceil(order["size"] / recipe["batch_size"]) * recipe["batch_time"]
            tardiness += order["weight"] * max(end - order.get("due", math.inf), 0)
            last = now
        return end, tardiness

    best = math.inf
    options = [[u for u in units if (order["product"], u["unit"]) in recipes] for order in orders]
    for chosen in product(*options):
        shares = [[o for o, on in zip(orders, chosen, strict=True) if on is u] for u in units]
        outcomes = [
            {run(unit, sequence) for sequence in permutations(share)} - {(math.inf, math.inf)}
            for unit, share in zip(units, shares, strict=True)
        ]
        for outcome in product(*outcomes):
            ends, tardiness = zip(*outcome, strict=True)
            best = min(best, document["settings"]["makespan_weight"] * max(ends) + sum(tardiness))
    return best
