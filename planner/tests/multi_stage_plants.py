"""Small random plants with stages, waits, washes and crews, and random plans for them."""

import numpy as np
from risky_plants import quietly

from batchsched_planner.engine.plans.task_lists import sorted_by_links


def multi_stage_document(seed, most_orders=5, uncertain=False, disrupted=False, forbidden=False):
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    units = [f"U{n}" for n in range(draw(2, 4))]
    products = [f"P{n}" for n in range(draw(2, 3))]
    recipes = []
    for name in products:
        for stage in range(1, draw(1, 3) + 1):
            for unit in rng.permutation(units).tolist()[: draw(1, 2)]:
                how = {"batch_size": draw(4, 9), "batch_time": draw(2, 4)}
                recipes.append(
                    {"product": name, "stage": stage, "unit": unit}
                    | (how if draw(0, 3) else {"rate": draw(1, 3)})
                    | {"setup_time": draw(0, 1) * draw(0, 2), "wait_after": draw(0, 1) * draw(0, 5)}
                )
    count, has_crew, has_shifts = draw(2, most_orders), draw(0, 2), not draw(0, 2)
    document = {
        "settings": {"time_step": 1, "start": "2027-03-01 00:00", "cleaning_weight": draw(0, 1)}
        | ({"batch_time_spread": 1} if uncertain else {}),
        "units": [
            {"unit": unit, "release": draw(0, 1) * draw(0, 5)}
            | ({"last_product": products[0]} if draw(0, 1) else {})
            | ({"wash_every": draw(4, 9), "wash_time": draw(1, 3)} if draw(0, 1) else {})
            | ({"crew": "Cleaners"} if has_crew and (unit == "U0" or draw(0, 3)) else {})
            | ({"time_between_failures": 25, "repair_time": 3} if disrupted and draw(0, 1) else {})
            for unit in units
        ],
        "recipes": recipes,
        "orders": [
            {"order": f"O{n}", "product": products[n % len(products)], "size": draw(3, 20)}
            | {"release": draw(0, 1) * draw(0, 9), "weight": draw(1, 4), "due": draw(5, 50)}
            | ({"after": f"O{draw(0, n - 1)}"} if n and not draw(0, 3) else {})
            for n in range(count)
        ],
        "cleaning": [
            {
                "from": a,
                "to": b,
                "time": "forbidden" if forbidden and not draw(0, 4) else draw(0, 4),
            }
            for a in products
            for b in products
            if a != b
        ],
    }
    if has_crew:
        document["crews"] = [{"crew": "Cleaners", "size": 1 + (not draw(0, 3))}]
    if has_shifts:
        document["shifts"] = [{"unit": "U0", "days": "Mon-Fri", "from": "06:00", "to": "18:00"}]
    if disrupted:
        document["settings"]["demand_until"] = 50
        document["demand"] = [{"product": "P0", "size": 8, "every": 20, "lead_time": 25}]
    if has_crew and not draw(0, 2):
        shift = {"crew": "Cleaners", "days": "daily", "from": "02:00", "to": f"{draw(8, 15)}:00"}
        document.setdefault("shifts", []).append(shift)
    if has_crew and draw(0, 1):
        document["downtime"] = [
            {"unit": unit, "start": (at := draw(1, 15)), "end": at + draw(1, 6)} for unit in units
        ]
    return document


def multi_stage_plant(seed, **options):
    return quietly(multi_stage_document(seed, **options))


def random_sequences(plant, seed):
    """Any unit that has the recipe, and any sequence that does not wait in a circle."""
    rng = np.random.default_rng(seed)
    before = {task: plant.rules.waits_for.get(task, ()) for task in range(plant.booked)}
    sequences = [[] for _ in plant.units]
    for task in sorted_by_links(before, dict(enumerate(rng.random(plant.booked)))):
        sequences[rng.choice(np.flatnonzero(plant.can_make[task]))].append(task)
    return tuple(map(tuple, sequences))
