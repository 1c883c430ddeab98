"""A fixed plan: one sequence for each unit, with each order started as early as it can be."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.evaluation import Evaluation, evaluate
from batchsched.planner.begun_work import Progress
from batchsched.planner.problem import Sequences
from batchsched.planner.vast import MANY_CAMPAIGNS, narrowed
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import UNFINISHED, Campaign, Observation
from batchsched.support import outputs
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched.timing.checker import broken_rules
from batchsched.timing.clock import shown
from batchsched.timing.plain import cleaning_time, start_of, timed


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A scheduler that follows fixed sequences. Get one from `plan` or `load_schedule`."""

    plant: Plant
    _sequences: Sequences
    _progress: Progress = field(default_factory=Progress)

    def __repr__(self) -> str:
        return f"Schedule({self.plant.booked} orders on {len(self.plant.units)} units)"

    def __call__(self, observation: Observation) -> IntArray:
        if self._progress.now:
            raise InputError("A replanned schedule does not start at step 0. Use evaluate.")
        if observation.plant._floor.demand:
            from batchsched.planner.following import with_new_orders  # numba is slow to import

            return next_in_sequence(with_new_orders(self._sequences, observation), observation)
        return next_in_sequence(self._sequences, observation)

    def _rests_until(self, observation: Observation) -> float:
        return np.inf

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

    @cached_property
    def _tested(self) -> Evaluation:
        """In the test scenarios."""
        plant = self.plant
        if plant.can_make.sum() <= MANY_CAMPAIGNS or plant._floor.demand:
            return evaluate(plant, self)
        narrow, scenarios = narrowed(plant, self._sequences)
        return replace(evaluate(narrow, replace(self, plant=narrow), scenarios), plant=plant)

    def _campaigns(self) -> list[Campaign]:
        """At nominal times, by unit and start."""
        return list(self._nominal)

    @cached_property
    def _nominal(self) -> list[Campaign]:
        plant, progress = self.plant, self._progress
        ends = progress.ends(plant, nominal_scenario(plant))
        last_product, last_end = progress.last_on_units(plant, ends)
        campaigns = [Campaign(o, u, start, ends[0, o].item()) for o, u, start, _ in progress.work]
        for unit, sequence in enumerate(self._sequences):
            product, free = last_product[unit], last_end[0, unit].item()
            for order in sequence:
                start, (*_, free) = timed(plant, order, unit, product, free, progress.now)
                campaigns.append(Campaign(order, unit, float(start), float(free)))
                product = plant.product[order]
        return sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start))

    def _cleaning(self) -> list[int]:
        """The steps of cleaning before each of the campaigns."""
        last, steps = self.plant.last_product.copy(), []
        for order, unit in ((campaign.order, campaign.unit) for campaign in self._campaigns()):
            steps.append(max(int(cleaning_time(self.plant, order, unit, last[unit])), 0))
            last[unit] = self.plant.product[order]
        return steps

    def _broken_rules(self) -> list[str]:
        campaigns, begun = self._campaigns(), {work.order for work in self._progress.work}
        new = [campaign for campaign in campaigns if campaign.order not in begun]
        return broken_rules(self.plant, new, fixed=[c for c in campaigns if c.order in begun])

    def _ends(self, plant: Plant, scenarios: Scenarios) -> tuple[FloatArray, FloatArray]:
        """(S, N) ends, and the (S,) steps of cleaning."""
        progress, scenarios = self._progress, self._progress.future(scenarios)
        end, cleaning = progress.ends(plant, scenarios), np.zeros(len(scenarios))
        last_product, last_end = progress.last_on_units(plant, end)
        before = plant.last_product.copy()
        for order, unit, *_ in progress.work:
            cleaning += max(cleaning_time(plant, order, unit, before[unit]), 0)
            before[unit] = plant.product[order]
        if plant._floor.calendars or plant._floor.disrupted:
            from batchsched.planner.following import followed  # numba is slow to import

            past = last_product, last_end, progress.now
            return end, cleaning + followed(plant, self._sequences, scenarios, *past, end)
        for unit, sequence in enumerate(self._sequences):
            product, free = last_product[unit], last_end[:, unit]
            for order in sequence:
                start = start_of(plant, order, unit, product, free, progress.now)
                end[:, order] = free = start + scenarios.duration(plant, order, unit)
                cleaning += max(cleaning_time(plant, order, unit, product), 0)
                product = plant.product[order]
        return end, cleaning

    def _simulate_all(self, plant: Plant, scenarios: Scenarios) -> tuple[FloatArray, ...]:
        mine = self.plant
        if (plant.orders[: plant.booked], plant.units) != (mine.orders[: mine.booked], mine.units):
            raise InputError("The schedule is for a plant with other orders or units.")
        if plant is not mine and (broken := replace(self, plant=plant)._broken_rules()):
            raise InputError(*broken)
        end, cleaning = self._ends(plant, scenarios)
        end[end == UNFINISHED] -= 1e-9  # reported work may have ended before the plant's start
        end[np.isinf(end) | (end > plant.horizon) & plant.horizon_is_given] = UNFINISHED
        return end, np.zeros(len(scenarios)), cleaning


def next_in_sequence(sequences: Sequences, observation: Observation) -> IntArray:
    control = observation.running.copy()
    for unit in np.flatnonzero(observation.free):
        waiting = (order for order in sequences[unit] if observation.waiting[order])
        control[unit] = next(waiting, observation.plant.idle)
    return control
