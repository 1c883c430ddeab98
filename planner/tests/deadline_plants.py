"""Small plants with skewed times and deadlines, and their best plans by exhaustive search."""

from functools import cache
from itertools import permutations, product

import numpy as np

from batchsched import load_plant

TRUCK = {
    "settings": {"time_step": 1},
    "units": [{"unit": "M"}],
    "recipes": [
        {"product": "A", "unit": "M", "batch_size": 1, "batch_time": 4}
        | {"batch_time_min": 3, "batch_time_max": 6}
    ],
    "orders": [
        {"order": "Truck", "product": "A", "size": 1, "deadline": 12},
        {"order": "Stock 1", "product": "A", "size": 1, "due": 4},
        {"order": "Stock 2", "product": "A", "size": 1, "due": 9},
    ],
}


def risky_document(seed, orders=6, units=2, deadlines=2):
    """The orders with deadlines have no due dates, so cost alone would put them last."""
    rng = np.random.default_rng(seed)
    recipes = []
    for name, unit in product("PQR", range(units)):
        time = int(rng.integers(6, 14))
        risk = [
            {"batch_time_std": round(time * rng.uniform(0.1, 0.5), 1)},
            {"batch_time_std": round(time * 0.15, 1), "off_spec": round(rng.uniform(0.03, 0.2), 2)},
            {"batch_time_min": time - 2, "batch_time_max": time + 5},
        ][rng.integers(3)]
        recipes.append(
            {"product": name, "unit": f"U{unit}", "batch_size": 1, "batch_time": time} | risk
        )
    span = 17 * orders / units
    return {
        "settings": {"time_step": 1},
        "units": [{"unit": f"U{unit}"} for unit in range(units)],
        "recipes": recipes,
        "orders": [
            {"order": f"O{n}", "product": "PQR"[rng.integers(3)], "size": int(rng.integers(1, 3))}
            | (
                {"deadline": int(25 + span * rng.uniform(0.3, 0.8))}
                if n < deadlines
                else {"due": int(span * rng.uniform(0.2, 0.8)), "weight": int(rng.integers(1, 5))}
            )
            for n in range(orders)
        ],
        "cleaning": [
            {"from": a, "to": b, "time": int(rng.integers(3))} for a, b in permutations("PQR", 2)
        ],
    }


def risky_plant(seed, **size):
    return load_plant(risky_document(seed, **size))


def least_cost_by_chance(plant, scenarios, chance=0.95):
    """The least mean cost on two units with every deadline kept, or None if no plan keeps them."""

    @cache
    def on_unit(unit, sequence):
        """Its ends, its mean tardiness, and whether it keeps its deadlines."""
        if not sequence:
            return 0, 0, 0, True
        *before, order = sequence
        ends, nominal, tardiness, is_safe = on_unit(unit, tuple(before))
        cleaning = (
            plant.cleaning(unit)[plant.product[before[-1]], plant.product[order]] if before else 0
        )
        ends = ends + cleaning + scenarios.duration(plant, order, unit).astype(np.float32)
        nominal += cleaning + plant.duration[order, unit]
        deadline = plant.rules.deadlines.get(order, np.inf)
        is_safe = is_safe and nominal <= deadline and (ends <= deadline).mean() >= chance
        return (
            ends,
            nominal,
            tardiness + plant.weight[order] * (ends - plant.due[order]).clip(0).mean(),
            is_safe,
        )

    costs = []
    for orders, cut in product(
        permutations(range(len(plant.orders))), range(len(plant.orders) + 1)
    ):
        one, other = on_unit(0, orders[:cut]), on_unit(1, orders[cut:])
        if one[3] and other[3]:
            costs.append(np.maximum(one[0], other[0]).mean() + one[2] + other[2])
    return min(costs, default=None)
