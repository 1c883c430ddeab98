"""What is left to plan."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Problem, Sequences
from batchsched.scenarios import nominal_scenario
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk, safe_ends
from batchsched_planner.model.plant import ExtendedPlant


class MissPrices(NamedTuple):
    """How the search weighs missed hard times, where they are not to count as broken rules."""

    faults: float  # for each
    steps: float  # of delay that count as much as one more


@dataclass(frozen=True, eq=False)
class PlanningProblem(Problem):
    """The library's problem on an extended plant. Orders that have not come are not planned for.

    Its `cost` and `after` know the paper's rules alone.
    """

    plant: ExtendedPlant
    safe_ends: FloatArray | None = None  # (N, U) for a search at known times to aim at
    misses: MissPrices | None = None
    past: tuple[ExtendedPlant, Progress] | None = None  # the whole plant, and what it has done

    @property
    def has_hard_times(self) -> bool:
        """Among the orders that are to be placed."""
        rules = self.plant.rules
        return bool(np.isin(self.orders, [*rules.deadlines, *rules.fixed_starts]).any())

    def left_of(self, sequences: Sequences) -> Sequences:
        """The tasks that are still to be placed, and that their units can make."""
        waiting, can_make = set(self.orders.tolist()), self.plant.can_make
        return tuple(
            tuple(task for task in sequence if task in waiting and can_make[task, unit])
            for unit, sequence in enumerate(sequences)
        )

    def with_safe_ends(self, reacting: bool = False) -> "PlanningProblem":
        if not has_deadlines_at_risk(self.plant):
            return self
        return replace(self, safe_ends=safe_ends(self.plant, self.duration, self.now, reacting))

    @staticmethod
    def nominal(plant: ExtendedPlant) -> "PlanningProblem":  # type: ignore[override]
        every_order = PlanningProblem(**vars(Problem.nominal(plant)))
        return replace(every_order, orders=np.arange(plant.booked))

    @staticmethod
    def of_every_order(plant: ExtendedPlant) -> "PlanningProblem":
        """With those that may yet come, for a scheduler that reacts."""
        return replace(PlanningProblem.nominal(plant), orders=np.arange(len(plant.orders)))

    @staticmethod
    def remaining(plant: ExtendedPlant, progress: Progress) -> "PlanningProblem":
        """At nominal times, once the reported work is set aside. Its plant is `plant_left`."""
        past, plant = (plant, progress), progress.plant_left(plant)
        ends = progress.ends(plant, nominal_scenario(plant))
        last_product, last_end = progress.last_on_units(plant, ends)
        return replace(
            PlanningProblem.nominal(plant),
            orders=np.setdiff1d(np.arange(plant.booked), progress.orders),
            now=progress.now,
            last_product=last_product,
            last_end=last_end[0],
            past=past,
        )
