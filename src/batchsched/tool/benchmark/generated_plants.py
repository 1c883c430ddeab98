"""Generated plants with disruptions. Training, tuning and test plants come from separate seeds."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.tool.files.plant_file import read_plant
from batchsched.tool.model.plant import ExtendedPlant


class Design(NamedTuple):
    orders: int  # in all, on average
    units: int
    load: float  # the work, at typical speeds, against the working time up to the last due date
    seed: int
    new_share: float = 0.3  # of the orders, that come as demand
    lost_share: float = 0.1  # of a unit's time, to breakdowns
    repair: float = 10  # hours
    shifts: bool = False
    cleaning: int = 6  # the longest, in hours
    spread: int = 1
    suited: float = 0.5  # the share of the units that can make a product
    alike: bool = False  # whether all units are equally fast
    products: int = 0  # by default a third of the orders, up to 40
    makespan_weight: float = 1
    cleaning_weight: float = 0
    released: bool = True  # whether orders have release times


def document_of(design: Design) -> dict[str, Any]:
    rng = np.random.default_rng([design.seed, design.orders, design.units])

    def draw(low: float, high: float) -> int:
        return int(rng.integers(int(low), int(high) + 1))

    products = [f"P{n}" for n in range(design.products or min(max(design.orders // 3, 2), 40))]
    units = [f"U{n}" for n in range(design.units)]
    span = (9.5 + design.cleaning / 4) * design.orders / design.units / design.load
    span *= 168 / 80 if design.shifts else 1
    recipes = []
    for product in products:
        common = {"batch_size": draw(8, 14), "batch_time": draw(3, 6)}
        for unit in rng.permutation(units).tolist()[: max(2, round(design.suited * len(units)))]:
            own = {"batch_size": draw(8, 14), "batch_time": draw(3, 6)}
            recipes.append({"product": product, "unit": unit} | (common if design.alike else own))
    orders = [
        {"order": f"O{n}", "product": products[draw(0, len(products) - 1)], "size": draw(10, 35)}
        | {"due": (due := draw(0.2 * span, 1.1 * span)), "weight": draw(1, 3)}
        | {"release": max(0, due - draw(0.3 * span, 1.2 * span)) * design.released}
        for n in range(design.orders)
    ]
    cleaning = [
        {
            "from": a,
            "to": b,
            "time": draw(1, design.cleaning) if draw(0, 19) or len(units) < 2 else "forbidden",
        }
        for a in products
        for b in products
        if a != b and design.cleaning
    ]
    rushed, new = products[:8], design.new_share * design.orders
    demand = [
        {"product": product, "size": draw(10, 35), "weight": draw(1, 4)}
        | {"lead_time": draw(20, 50) * (1 + design.shifts)}
        | {"every": round(0.9 * span * len(rushed) / (new or 1), 2)}
        for product in rushed
    ]
    up = round(design.repair * (1 / (design.lost_share or 1) - 1), 2)
    failing = (
        {"time_between_failures": up, "repair_time": design.repair} if design.lost_share else {}
    )
    return {
        "settings": {"time_step": 1, "start": "2027-03-01 06:00", "demand_until": int(0.9 * span)}
        | {"batch_time_spread": design.spread, "makespan_weight": design.makespan_weight}
        | {"cleaning_weight": design.cleaning_weight},
        "units": [{"unit": unit} | failing for unit in units],
        "recipes": recipes,
        "orders": orders[: design.orders - round(new)],
        "cleaning": cleaning,
        "shifts": [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}] * design.shifts,
        "demand": demand * bool(new),
    }


def plant_of(design: Design) -> ExtendedPlant:
    return read_plant(document_of(design))


def mixed_designs(count: int, first_seed: int) -> list[Design]:
    """From calm to disrupted, and from one unit to many."""
    rng, designs = np.random.default_rng(first_seed), []

    def one_of(*values: Any) -> Any:
        return values[rng.integers(len(values))]

    for seed in range(first_seed, first_seed + count):
        units, calm = one_of(1, 2, 3, 4, 4, 6, 6, 8, 10, 12), rng.random() < 0.3
        orders = int(np.clip(units * rng.uniform(6, 22), 20, 220))
        designs.append(
            Design(
                orders,
                units,
                round(rng.uniform(0.6, 1.1) + 0.15 * calm, 2),
                seed,
                new_share=0 if calm else one_of(0, 0.15, 0.3, 0.5),
                lost_share=0 if calm else one_of(0.03, 0.08, 0.15),
                repair=one_of(4, 10, 30),
                shifts=rng.random() < 0.25,
                cleaning=one_of(0, 3, 6, 6, 6, 12),
                spread=one_of(0, 1, 2, 2),
                suited=one_of(0.3, 0.5, 0.5, 1),
                alike=rng.random() < 0.15,
                products=one_of(0, 0, 0, 8, min(orders, 60)),
                makespan_weight=one_of(0, 1, 1, 1, 1, 5),
                cleaning_weight=one_of(0, 0, 0, 0, 4),  # a low price teaches nothing
                released=rng.random() < 0.7,
            )
        )
    return designs


# First seeds. The features, and the constants of `hedged` and `lookahead`, were chosen on
# `mixed_designs` from TUNING on.
TRAINING, TUNING = 10_000, 20_000
# Fixed before any policy was trained.
TEST = [
    Design(30, 3, 0.7, 1),
    Design(30, 4, 1.0, 2),
    Design(40, 4, 0.85, 3, shifts=True),
    Design(60, 6, 0.7, 4, lost_share=0.05, repair=40),
    Design(60, 5, 1.0, 5, new_share=0.5),
    Design(100, 8, 0.75, 6, shifts=True),
    Design(100, 6, 1.0, 7, cleaning=10),
    Design(200, 12, 0.75, 8),
    Design(200, 10, 1.0, 9, shifts=True),
    Design(400, 16, 0.9, 10, new_share=0.15),
    Design(1000, 30, 0.8, 11),
    Design(1000, 30, 1.05, 12, shifts=True),
]
