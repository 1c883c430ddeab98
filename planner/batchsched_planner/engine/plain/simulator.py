"""The plain twin of the event loop: the paper's simulator, with the rules of a real plant.

It shows a scheduler an `Observation` at every step, so a user's own scheduler runs here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Observation, Outcomes, Simulator
from batchsched.support.arrays import BoolArray, IntArray
from batchsched_planner.engine.plain.plain_timing import batches_from, timed
from batchsched_planner.model.disruptions import NEVER, spell_after
from batchsched_planner.model.plant import ExtendedPlant, broke_a_hard_time
from batchsched_planner.model.scenarios import extended


@dataclass(frozen=True, eq=False)
class ExtendedObservation(Observation):
    """All that a scheduler may know at one step. Times are in steps."""

    plant: ExtendedPlant
    down: BoolArray = field(default_factory=lambda: np.zeros(1, bool))  # (U,) broken down
    arrival: IntArray = field(default_factory=lambda: np.zeros(1, int))  # (N,) NEVER until it comes

    @cached_property
    def _unmade(self) -> BoolArray:
        """An order that has not come does not wait."""
        return (self.completion == UNFINISHED) & (self.arrival != NEVER)


class ExtendedSimulator(Simulator):
    plant: ExtendedPlant

    def __init__(self, plant: ExtendedPlant, scenario: Scenarios) -> None:
        scenario = extended(scenario)
        super().__init__(plant, scenario)
        self._arrival, self._spells = scenario.arrival(plant)[0], scenario.spells(plant)[0]
        self._unmade = int((self._arrival != NEVER).sum())
        self._breakdown = [spell_after(spells, 0) for spells in self._spells]  # present or next

    @property
    def ends(self) -> IntArray:
        """`completion` for the cost, in which a spare order that never came ends at 0."""
        return np.where(self._arrival == NEVER, 0, self.completion)

    def outcome(self) -> Outcomes:
        starts, ends = np.zeros((1, len(self.completion))), self.ends[None]
        for campaign in self.campaigns:
            starts[0, campaign.order] = campaign.start
        broken = broke_a_hard_time(self.plant, starts, ends.astype(float))
        return super().outcome()._replace(completion=ends, broke_a_rule=broken)

    def observe(self) -> ExtendedObservation:
        return ExtendedObservation(
            **self._revealed(),
            down=np.array([fails <= self.time for fails, _ in self._breakdown]),
            arrival=np.where(self._arrival <= self.time, self._arrival, NEVER),
        )

    def step(self, control: Sequence[int] | IntArray, until: float = 0) -> None:
        super().step(control, until)
        for unit, (_, mended) in enumerate(self._breakdown):
            if mended <= self.time:
                self._breakdown[unit] = spell_after(self._spells[unit], self.time)

    def _next_news(self) -> float:
        changes = [time for spell in self._breakdown for time in spell if time > self.time]
        return min([super()._next_news(), *changes])

    def _time_campaign(self, order: int, unit: int, times: list[int]) -> tuple[int, list[int], int]:
        free_since = int(max(self._last_end[unit], self._arrival[order]))
        assigned = self.plant, order, unit, self._last_product[unit], free_since, self.time
        start, ends = timed(*assigned, times, self._spells[unit])
        return start, ends, timed(*assigned)[1][-1]

    def _forecast_end(self, order: int, unit: int, batches_left: int) -> int:
        """The paper's δ, with breaks."""
        times = [int(self.plant.batch_time[order, unit])] * batches_left
        return int(batches_from(self.plant, order, unit, self.time, times)[1][-1])
