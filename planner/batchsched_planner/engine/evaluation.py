"""What there is to report of a plant with deadlines and demand."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from batchsched import evaluation
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Scheduler
from batchsched_planner.model.plant import ExtendedPlant


@dataclass(frozen=True, eq=False, repr=False)
class ExtendedEvaluation(evaluation.Evaluation):
    """How a scheduler fared in S scenarios. Costs are in the plant's time unit.

    Where nothing is uncertain, an episode is feasible only if it keeps deadlines and fixed starts.
    """

    plant: ExtendedPlant

    @property
    def chance_late(self) -> dict[str, float]:
        """For each order of the order book, the share of scenarios in which it is late."""
        plant, of_tasks = self.plant, super().chance_late
        return {plant.orders[task]: of_tasks[plant.orders[task]] for task in plant.order_book}

    @property
    def chance_past_deadline(self) -> dict[str, float]:
        """For each order that has a deadline, the share of scenarios in which it misses it."""
        chances = {}
        for order, deadline in self.plant.rules.deadlines.items():
            ends = self.completion[:, order]
            missed = (ends > deadline) | (ends == UNFINISHED)
            chances[self.plant.orders[order]] = float(np.mean(missed))
        return chances


def evaluate(
    plant: ExtendedPlant,
    scheduler: Scheduler,
    scenarios: Scenarios | None = None,
    *,
    progress_bar: bool = False,
) -> ExtendedEvaluation:
    """The library's `evaluate`, with the type of what it returns for a plant of the planner."""
    result = evaluation.evaluate(plant, scheduler, scenarios, progress_bar=progress_bar)
    return cast(ExtendedEvaluation, result)
