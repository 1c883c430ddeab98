"""Generated plants of several stages and of any size, with due dates and cleaning."""

from itertools import permutations

import numpy as np


def staged_document(orders, units, seed=0, uncertain=False, products=None):
    """`units` is their count at each stage. A product suits about two thirds of a stage's units,
    and skips one middle stage in five. After half of its stages but the last, it must cool."""
    rng = np.random.default_rng([seed, orders, *units])
    products = [f"P{n}" for n in range(products or min(max(orders // 3, 2), 60))]
    stages = [[f"S{s}U{n + 1}" for n in range(count)] for s, count in enumerate(units, start=1)]
    passage = 10 * len(stages)  # about the time of one order in an empty plant
    span = 10 * orders / min(units)  # about the work on each unit of the narrowest stage

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    recipes = []
    for product in products:
        for stage, names in enumerate(stages, start=1):
            if 1 < stage < len(stages) and not draw(0, 4):
                continue
            wait = draw(0, 1) * draw(1, 6) * (stage < len(stages))
            for unit in rng.permutation(names).tolist()[: max(2, round(2 * len(names) / 3))]:
                recipes.append(
                    {"product": product, "stage": stage, "unit": unit}
                    | {"batch_size": draw(8, 14), "batch_time": draw(2, 5), "wait_after": wait}
                )
    return {
        "settings": {"time_step": 1, "batch_time_spread": int(uncertain)},
        "units": [{"unit": unit} for names in stages for unit in names],
        "recipes": recipes,
        "orders": [
            {
                "order": f"O{n}",
                "product": products[draw(0, len(products) - 1)],
                "size": draw(10, 35),
                "due": (due := passage + draw(0, 0.9 * span)),
                "release": max(0, due - passage - draw(0.2 * span, 1.2 * span)),
                "weight": draw(1, 3),
            }
            for n in range(orders)
        ],
        "cleaning": [
            {"from": before, "to": after, "time": draw(1, 5)}
            for before, after in permutations(products, 2)
        ],
    }


def with_washes_and_a_crew(document, crew_size=1):
    """One crew cleans every unit. Those of the last stage are washed after 16 hours of work."""
    last = max(recipe["stage"] for recipe in document["recipes"])
    washed = {recipe["unit"] for recipe in document["recipes"] if recipe["stage"] == last}
    wash = {"wash_every": 16, "wash_time": 3}
    units = [
        unit | {"crew": "Cleaners"} | (wash if unit["unit"] in washed else {})
        for unit in document["units"]
    ]
    return document | {"units": units, "crews": [{"crew": "Cleaners", "size": crew_size}]}
