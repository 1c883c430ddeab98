"""Generated plants with disruptions. Training, tuning and test plants come from separate seeds."""

from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from batchsched_planner.files.plants.plant_file import read_plant
from batchsched_planner.model.plant import ExtendedPlant

Rows = list[dict[str, Any]]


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
    spread: int = 1  # of a batch's time, in hours either way
    suited: float = 0.5  # the share of the units that can make a product
    alike: bool = False  # whether all units are equally fast
    products: int = 0  # by default a third of the orders, up to 40
    makespan_weight: float = 1
    cleaning_weight: float = 0
    released: bool = True  # whether orders have release times


def document_of(design: Design) -> dict[str, Any]:
    """The plant, laid out as a YAML file is.

    All tables draw from one stream of random numbers. To add, drop or move a draw would change
    every plant, so some are made even where the design has no use for them.
    """
    generator = _Generator(design)
    recipes = generator.recipes()
    orders = generator.orders()
    cleaning = generator.cleaning()
    demand = generator.demand()
    two_shifts = {"days": "Mon-Fri", "from": "06:00", "to": "22:00"}
    return {
        "settings": {
            "time_step": 1,
            "start": "2027-03-01 06:00",
            "demand_until": int(0.9 * generator.span),
            "batch_time_spread": design.spread,
            "makespan_weight": design.makespan_weight,
            "cleaning_weight": design.cleaning_weight,
        },
        "units": generator.units(),
        "recipes": recipes,
        "orders": orders,
        "cleaning": cleaning,
        "shifts": [two_shifts] if design.shifts else [],
        "demand": demand,
    }


class _Generator:
    """Has a method for each table of a design's plant."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.rng = np.random.default_rng([design.seed, design.orders, design.units])
        product_count = design.products or min(max(design.orders // 3, 2), 40)
        self.product_names = [f"P{number}" for number in range(product_count)]
        self.unit_names = [f"U{number}" for number in range(design.units)]
        self.new_orders = design.new_share * design.orders  # on average
        hours_per_order = 9.5 + design.cleaning / 4
        # The hours in which the units would make all orders, at the design's load.
        self.span = hours_per_order * design.orders / design.units / design.load
        if design.shifts:
            self.span *= 168 / 80  # Only 80 hours of the week are worked.

    def units(self) -> Rows:
        design = self.design
        if not design.lost_share:
            return [{"unit": unit} for unit in self.unit_names]
        mean_up = round(design.repair * (1 / design.lost_share - 1), 2)
        return [
            {"unit": unit, "time_between_failures": mean_up, "repair_time": design.repair}
            for unit in self.unit_names
        ]

    def recipes(self) -> Rows:
        units_per_product = max(2, round(self.design.suited * self.design.units))
        recipes = []
        for product in self.product_names:
            common_batch = self._batch()
            for unit in self.rng.permutation(self.unit_names).tolist()[:units_per_product]:
                own_batch = self._batch()
                batch = common_batch if self.design.alike else own_batch
                recipes.append({"product": product, "unit": unit, **batch})
        return recipes

    def orders(self) -> Rows:
        """The order book. The last orders that are drawn give way to those that come as demand."""
        orders = []
        for number in range(self.design.orders):
            product = self.product_names[self._draw(0, len(self.product_names) - 1)]
            size = self._draw(10, 35)
            due = self._draw(0.2 * self.span, 1.1 * self.span)
            weight = self._draw(1, 3)
            lead_time = self._draw(0.3 * self.span, 1.2 * self.span)
            orders.append(
                {
                    "order": f"O{number}",
                    "product": product,
                    "size": size,
                    "due": due,
                    "weight": weight,
                    "release": max(0, due - lead_time) if self.design.released else 0,
                }
            )
        return orders[: self.design.orders - round(self.new_orders)]

    def cleaning(self) -> Rows:
        """One sequence in 20 is forbidden, unless the plant has only one unit."""
        if not self.design.cleaning:
            return []
        rows = []
        for before, after in permutations(self.product_names, 2):
            forbidden = self._draw(0, 19) == 0 and self.design.units > 1
            time = "forbidden" if forbidden else self._draw(1, self.design.cleaning)
            rows.append({"from": before, "to": after, "time": time})
        return rows

    def demand(self) -> Rows:
        """New orders come for up to eight products, during the first 90% of the span."""
        if not self.new_orders:
            return []
        products = self.product_names[:8]
        every = round(0.9 * self.span * len(products) / self.new_orders, 2)
        lead_time_factor = 2 if self.design.shifts else 1
        return [
            {
                "product": product,
                "size": self._draw(10, 35),
                "weight": self._draw(1, 4),
                "lead_time": self._draw(20, 50) * lead_time_factor,
                "every": every,
            }
            for product in products
        ]

    def _batch(self) -> dict[str, int]:
        return {"batch_size": self._draw(8, 14), "batch_time": self._draw(3, 6)}

    def _draw(self, low: float, high: float) -> int:
        """A whole number from `low` to `high`, both included."""
        return int(self.rng.integers(int(low), int(high) + 1))


def plant_of(design: Design) -> ExtendedPlant:
    return read_plant(document_of(design))


def mixed_designs(count: int, first_seed: int) -> list[Design]:
    """From calm to disrupted, and from one unit to many."""
    rng = np.random.default_rng(first_seed)
    designs = []

    def one_of(*values: Any) -> Any:
        return values[rng.integers(len(values))]

    for seed in range(first_seed, first_seed + count):
        units = one_of(1, 2, 3, 4, 4, 6, 6, 8, 10, 12)
        calm = rng.random() < 0.3  # A calm plant has neither breakdowns nor new orders.
        orders = int(np.clip(units * rng.uniform(6, 22), 20, 220))
        load = rng.uniform(0.6, 1.1)
        if calm:
            load += 0.15
        designs.append(
            Design(
                orders,
                units,
                round(load, 2),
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
                cleaning_weight=one_of(0, 0, 0, 0, 4),  # A low price teaches nothing.
                released=rng.random() < 0.7,
            )
        )
    return designs


# The features, and the constants of `hedged` and `lookahead`, were chosen on
# `mixed_designs` from TUNING on.
TRAINING = 10_000  # the first seed of the plants that policies are trained on
TUNING = 20_000  # the first seed of those that constants are chosen on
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
