"""Generated plants of several stages and of any size, with due dates and cleaning."""

from datetime import datetime, timedelta
from itertools import permutations

import numpy as np

MONDAY = datetime(2027, 3, 1)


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


def week_document(seed):
    """A week of a food plant: shifts, a cleaning crew, allergens, washes, skewed times, off-spec
    batches and a few deadlines. Its busiest stage or its crew is nearly full."""
    rng = np.random.default_rng([seed, 7])
    orders, hours = int(rng.integers(25, 56)), int(rng.choice([12, 16, 16, 20]))
    counts = [int(rng.integers(2, 5)) for _ in range(rng.choice([2, 3, 3, 4]))]
    stages = [[f"S{s}U{n + 1}" for n in range(count)] for s, count in enumerate(counts, start=1)]
    products = [f"P{n}" for n in range(rng.integers(6, 11))]
    load, crew = rng.uniform(0.55, 0.72), 1 + (orders * len(counts) > 130)

    def quarters(time):
        return max(round(4 * time), 1) / 4

    recipes = []
    for product in products:
        for stage, names in enumerate(stages, start=1):
            each_order = 5 * hours * load * len(names) / orders * rng.uniform(0.6, 1.15)
            for unit in rng.permutation(names).tolist()[: max(2, len(names) - 1)]:
                row = {"product": product, "stage": stage, "unit": unit}
                time = each_order * rng.uniform(0.9, 1.1)
                if stage == len(stages):
                    row |= {
                        "rate": round(4000 / (0.85 * time)),
                        "setup_time": quarters(0.15 * time),
                    }
                else:
                    size = int(rng.choice([2000, 3000, 6000]))
                    time = quarters(min(time * size / 5000, hours / 3))
                    row |= {"batch_size": size, "batch_time": time}
                    if stage == 1:
                        row |= {"batch_time_std": 0.22 * time, "off_spec": 0.03}
                recipes.append(row)
    rinse = 0.55 * 5 * hours * crew / (orders * len(counts))
    soiling = {product: quarters(rinse * rng.choice([1, 2, 3, 4])) for product in products}
    book = []
    for n in range(orders):
        due = MONDAY + timedelta(int(rng.choice([1, 2, 2, 3, 3, 4, 4, 7, 8])), hours=6 + hours)
        due = f"{due - timedelta(hours=int(rng.choice([0, 0, 4, 8]))):%Y-%m-%d %H:%M}"
        row = {"order": f"O{n}", "product": str(rng.choice(products)), "due": due}
        row |= {"size": 1000 * int(rng.integers(2, 7)), "weight": int(rng.choice([1, 1, 2]))}
        book.append(row | ({"deadline": due} if n % 12 == 0 else {}))
    wash = {"wash_every": 12, "wash_time": quarters(3 * rinse)}
    return {
        "settings": {"time_step": 0.25, "start": f"{MONDAY:%Y-%m-%d} 06:00"},
        "units": [
            {"unit": unit, "crew": "Cleaners"} | (wash if names is stages[-1] else {})
            for names in stages
            for unit in names
        ],
        "crews": [{"crew": "Cleaners", "size": crew}],
        "shifts": [{"days": "Mon-Fri", "from": "06:00", "to": f"{(6 + hours) % 24:02}:00"}],
        "recipes": recipes,
        "orders": book,
        "cleaning": [
            {"from": before, "to": after, "time": soiling[before]}
            for before, after in permutations(products, 2)
        ],
    }
