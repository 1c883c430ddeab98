"""Ours: small plants under the paper's rules, built so that reacting and risk both matter.

Each has five orders, one steady unit, and two units that are quicker on average but erratic.
`optimal_policy` solves them. `paper/study/fair_test.py` has the rule that chose their seeds.
"""

from functools import cache
from itertools import permutations
from typing import Any

import numpy as np

from batchsched.instances.reading import plant_from
from batchsched.plant import Plant

SEEDS = (1, 5, 14, 16, 17, 18, 19, 21, 26, 29, 30, 33)
SOLVED_PLANTS = {f"solved{number}": seed for number, seed in enumerate(SEEDS, start=1)}
ORDERS = ("T1", "T2", "T3", "T4", "T5")
STEADY_UNIT = "U1"
ERRATIC_UNITS = ("U2", "U3")


@cache
def generated_plant(seed: int) -> Plant:
    return plant_from(generated_tables(seed))


def generated_tables(seed: int) -> dict[str, Any]:
    """Laid out as a plant file is. Times are in hours."""
    rng = np.random.default_rng(seed)

    def draw(least: int, most: int) -> int:
        return int(rng.integers(least, most + 1))

    recipes = []
    for product in ORDERS:
        steady = draw(4, 7)
        recipes.append(
            {"product": product, "unit": STEADY_UNIT, "batch_size": 100, "batch_time": steady}
        )
        for unit in ERRATIC_UNITS:
            batches = 2 if draw(1, 4) == 1 else 1
            mean = max((steady - draw(0, 2)) // batches, 2)
            recipes.append(
                {"product": product, "unit": unit, "batch_size": 100 // batches, "batch_time": mean}
                | {"batch_time_min": 1, "batch_time_max": 2 * mean - 1}
            )
    return {
        "settings": {"time_unit": "hours", "time_step": 1, "horizon": 60},
        "units": [{"unit": unit} for unit in (STEADY_UNIT, *ERRATIC_UNITS)],
        "recipes": recipes,
        "orders": [{"order": o, "product": o, "size": 100, "due": draw(5, 10)} for o in ORDERS],
        "cleaning": [{"from": a, "to": b, "time": draw(0, 1)} for a, b in permutations(ORDERS, 2)],
    }
