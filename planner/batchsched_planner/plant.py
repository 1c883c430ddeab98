"""The public `Plant`. Here the planner meets the library, through the protocols that it declares.

So the library's `draw_scenarios`, `Simulator` and `evaluate` take any plant, and know of none of
its rules.
"""

from dataclasses import dataclass, fields
from typing import Any

from batchsched import plant as library
from batchsched.scenarios import Stream, per_batch
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plain.simulator import ExtendedSimulator
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, draw_extended


@dataclass(frozen=True, eq=False, repr=False)
class Plant(ExtendedPlant):
    """Units, orders and the rules that bind them. Get one from `load_plant`.

    Arrays are indexed by position in `orders`, `units` and `products`, and count time in
    steps of `time_step` × `time_unit`.
    """

    _rows: Any = None  # the checked rows of its file, to which `promise` adds an order

    evaluation_class = ExtendedEvaluation
    simulator_class = ExtendedSimulator

    def own_scenarios(self, count: int, seed: int, stream: Stream) -> ExtendedScenarios:
        return draw_extended(self, count, seed, stream)

    def own_nominal_scenario(self) -> ExtendedScenarios:
        return ExtendedScenarios(per_batch(self, self.batch_time)[None], self.due[None])


def for_the_planner(plant: library.Plant) -> Plant:
    """One of the paper's plants, as the planner's schedulers need it."""
    return Plant(**{field.name: getattr(plant, field.name) for field in fields(library.Plant)})
