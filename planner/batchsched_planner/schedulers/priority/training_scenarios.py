"""Where the training of a priority policy gets its scenarios: from the plant, or from a caller."""

import math
from typing import Any

import numpy as np

from batchsched.evaluation import check_scenarios
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.support.errors import InputError
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import most_extended_scenarios
from batchsched_planner.model.wording import counted

SELECTION_FACTOR = 8  # The finalists meet this many times as many scenarios.
HELD_BACK = 0.25  # of a caller's scenarios, for the finalists


class DrawnScenarios:
    """New ones in each iteration: `samples` of them, or else the `usual` number."""

    def __init__(self, plant: ExtendedPlant, samples: int | None, usual: int, seed: int) -> None:
        self._plant, self._seed = plant, seed
        self.count = self._selection_count = 1
        if plant.uncertain:  # The selection comes last, and a refusal there would lose the search.
            most = most_extended_scenarios(plant) // SELECTION_FACTOR
            self.count = samples or max(min(usual, most), 1)
            self._selection_count = SELECTION_FACTOR * self.count
            if self.count > most:
                raise InputError(
                    f"samples must be at most {most:,} on this plant, not {self.count:,}."
                )

    def for_iteration(self, iteration: int) -> Scenarios:
        seed = self._seed * 100_003 + iteration if iteration else self._seed
        return draw_scenarios(self._plant, self.count, seed=seed, stream="training")

    def for_selection(self) -> Scenarios:
        count = self._selection_count
        return draw_scenarios(self._plant, count, seed=self._seed, stream="selection")


class GivenScenarios:
    """Some are held back for the selection. Each iteration meets a new choice of the rest."""

    def __init__(
        self, plant: ExtendedPlant, given: Scenarios, samples: int | None, usual: int, seed: int
    ) -> None:
        check_scenarios(plant, given)
        self._given: Any = given  # An array of rows serves as an index too.
        self._rng = generator(seed, "training")
        rows = self._rng.permutation(len(given))  # A caller's may be sorted, say by date.
        self._held_back, self._rest = np.split(rows, [math.ceil(HELD_BACK * len(given))])
        if len(given) == 1:  # It has to serve for both.
            self._rest = self._held_back
        self.count = samples or min(usual, len(self._rest))
        if self.count > len(self._rest):
            raise InputError(
                f"samples must be at most {len(self._rest):,}, not {samples:,}: of the "
                f"{counted(len(given), 'scenario')} given, a quarter is held back to pick the "
                "result on. Leave samples out, or give more scenarios."
            )

    def for_iteration(self, iteration: int) -> Scenarios:
        return self._given[self._rng.choice(self._rest, self.count, replace=False)]

    def for_selection(self) -> Scenarios:
        return self._given[self._held_back]
