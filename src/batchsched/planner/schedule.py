"""A fixed plan: one sequence for each unit, with each order started as early as it can be."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.planner.begun_work import Progress
from batchsched.planner.problem import Sequences
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import UNFINISHED, Campaign, Observation
from batchsched.support import outputs
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched.timing.checker import broken_rules
from batchsched.timing.clock import shown
from batchsched.timing.plain import start_of


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A scheduler that follows fixed sequences. Get one from `plan` or `load_schedule`."""

    plant: Plant
    _sequences: Sequences
    _progress: Progress = field(default_factory=Progress)

    def __repr__(self) -> str:
        return f"Schedule({len(self.plant.orders)} orders on {len(self.plant.units)} units)"

    def __call__(self, observation: Observation) -> IntArray:
        if self._progress.now:
            raise InputError("A replanned schedule does not start at step 0. Use evaluate.")
        return next_in_sequence(self._sequences, observation)

    def rows(self) -> list[dict[str, Any]]:
        """Order, unit, start and end at nominal times: dates if the plant has a `start`."""
        plant = self.plant
        return [
            {
                "order": plant.orders[campaign.order],
                "unit": plant.units[campaign.unit],
                "start": shown(plant, campaign.start),
                "end": shown(plant, campaign.end),
            }
            for campaign in self._campaigns()
        ]

    def save(self, path: str | Path) -> None:
        """Write a .csv or .xlsx file."""
        outputs.save(self, Path(path))

    def gantt(self, path: str | Path) -> None:
        """Draw a chart at nominal times, as .png, .pdf or .svg."""
        outputs.draw(self, Path(path))

    def _campaigns(self) -> list[Campaign]:
        """At nominal times, by unit and start."""
        start, end = self._times(self.plant, nominal_scenario(self.plant))
        places = [(work.order, work.unit) for work in self._progress.work]
        places += [(order, unit) for unit, seq in enumerate(self._sequences) for order in seq]
        campaigns = [Campaign(o, unit, start[0, o].item(), end[0, o].item()) for o, unit in places]
        return sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start))

    def _broken_rules(self) -> list[str]:
        campaigns, begun = self._campaigns(), {work.order for work in self._progress.work}
        new = [campaign for campaign in campaigns if campaign.order not in begun]
        return broken_rules(self.plant, new, fixed=[c for c in campaigns if c.order in begun])

    def _times(self, plant: Plant, scenarios: Scenarios) -> tuple[FloatArray, FloatArray]:
        """(S, N) starts and ends."""
        progress = self._progress
        start, end = np.zeros(scenarios.due.shape), progress.ends(plant, scenarios)
        for work in progress.work:
            start[:, work.order] = work.start
        last_product, last_end = progress.last_on_units(plant, end)
        for unit, sequence in enumerate(self._sequences):
            product, free = last_product[unit], last_end[:, unit]
            for order in sequence:
                start[:, order] = start_of(plant, order, unit, product, free, progress.now)
                end[:, order] = free = start[:, order] + scenarios.duration(plant, order, unit)
                product = plant.product[order]
        return start, end

    def _simulate_all(self, plant: Plant, scenarios: Scenarios) -> tuple[FloatArray, FloatArray]:
        if (plant.orders, plant.units) != (self.plant.orders, self.plant.units):
            raise InputError("The schedule is for a plant with other orders or units.")
        if plant is not self.plant and (broken := replace(self, plant=plant)._broken_rules()):
            raise InputError(*broken)
        end = self._times(plant, scenarios)[1]
        end[end == UNFINISHED] -= 1e-9  # reported work may have ended before the plant's start
        end[(end > plant.horizon) & plant.horizon_is_given] = UNFINISHED
        return end, np.zeros(len(scenarios))


def next_in_sequence(sequences: Sequences, observation: Observation) -> IntArray:
    control = observation.running.copy()
    for unit in np.flatnonzero(observation.free):
        waiting = (order for order in sequences[unit] if observation.waiting[order])
        control[unit] = next(waiting, observation.plant.idle)
    return control
