"""A fixed plan: one sequence for each unit, with each order started as early as it can be."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.milp.sequences import FixedSequences, next_in_sequence
from batchsched.scenarios import Scenarios
from batchsched.simulator import Campaign, Outcomes, cleaning_time
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched.tool.engine.checker import broken_rules
from batchsched.tool.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched.tool.engine.plain_timing import timed
from batchsched.tool.engine.progress import Progress
from batchsched.tool.model.clock import shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.scenarios import narrowed

MANY_CAMPAIGNS = 100_000  # pairs of an order and a unit that can make it


@dataclass(frozen=True, eq=False, repr=False)
class FixedPlan:
    """A scheduler. `Schedule` is its public face."""

    plant: ExtendedPlant
    sequences: Sequences
    progress: Progress = field(default_factory=Progress)

    def __call__(self, observation: Any) -> IntArray:
        if self.progress.now:
            raise InputError("A replanned schedule does not start at step 0. Use evaluate.")
        plant = observation.plant
        if not (plant.rules.demand and observation.free.any()):
            return next_in_sequence(self.sequences, observation)
        from batchsched.tool.engine.queues import grown_sequences  # numba is slow to import

        control = next_in_sequence(grown_sequences(self.sequences, observation), observation)
        # A unit takes an order only once both are released. Until then, a new one may go first.
        for unit in np.flatnonzero(control != observation.running):
            if max(plant.release[control[unit]], plant.unit_release[unit]) > observation.time:
                control[unit] = plant.idle
        return control

    def rests_until(self, observation: Any) -> float:
        plant = observation.plant
        if not plant.rules.demand:
            return np.inf
        releases = np.r_[plant.release, plant.unit_release, np.inf]
        return float(releases[releases > observation.time].min())

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        own = self.plant
        if (plant.orders[: plant.booked], plant.units) != (own.orders[: own.booked], own.units):
            raise InputError("The schedule is for a plant with other orders or units.")
        if plant is not own and (broken := replace(self, plant=plant).broken_rules()):
            raise InputError(*broken)
        if not plant.rules.in_use() and self.progress == Progress():
            # This is the paper's problem, which the library times with nothing to compile.
            return FixedSequences(self.sequences).run_episodes(plant, scenarios)
        from batchsched.tool.engine.queues import follow  # numba is slow to import

        return follow(plant, self.sequences, self.progress, scenarios)

    @cached_property
    def tested(self) -> ExtendedEvaluation:
        """How it fares in the test scenarios."""
        plant = self.plant
        if plant.can_make.sum() <= MANY_CAMPAIGNS or plant.rules.demand:
            return evaluate(plant, self)
        used = np.ones(plant.batches.shape, bool)
        for unit, sequence in enumerate(self.sequences):
            used[list(sequence)] = np.arange(len(plant.units)) == unit
        narrow, scenarios = narrowed(plant, used)
        evaluation = evaluate(narrow, replace(self, plant=narrow), scenarios)
        # Those scenarios are only a part of the plant's, so cannot be compared with another's.
        return replace(evaluation, plant=plant, _scenarios=None)

    @cached_property
    def campaigns(self) -> tuple[Campaign, ...]:
        """At nominal times, by unit and start."""
        plant, campaigns = self.plant, self.progress.campaigns(self.plant)
        last_reported = {campaign.unit: campaign for campaign in campaigns}
        for unit, sequence in enumerate(self.sequences):
            product, free_since = plant.last_product[unit], 0.0
            if before := last_reported.get(unit):
                product, free_since = plant.product[before.order], before.end
            for order in sequence:
                start, ends = timed(plant, order, unit, product, free_since, self.progress.now)
                product, free_since = plant.product[order], float(ends[-1])
                campaigns.append(Campaign(order, unit, float(start), free_since))
        return tuple(sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start)))

    def rows(self) -> list[dict[str, Any]]:
        """The campaigns, by name and in the times that users see."""
        plant = self.plant
        return [
            {
                "order": plant.orders[campaign.order],
                "unit": plant.units[campaign.unit],
                "start": shown(plant, campaign.start),
                "end": shown(plant, campaign.end),
            }
            for campaign in self.campaigns
        ]

    def cleaning(self) -> list[int]:
        """The steps of cleaning before each of the campaigns."""
        last_product, steps = self.plant.last_product.copy(), []
        for campaign in self.campaigns:
            order, unit = campaign.order, campaign.unit
            steps.append(max(int(cleaning_time(self.plant, order, unit, last_product[unit])), 0))
            last_product[unit] = self.plant.product[order]
        return steps

    def statuses(self) -> list[str]:
        """Of each of the campaigns: "done", "running" or "planned"."""
        begun = {
            work.order: "running" if work.end is None else "done" for work in self.progress.work
        }
        return [begun.get(campaign.order, "planned") for campaign in self.campaigns]

    def batches(self) -> list[int]:
        """In each of the campaigns."""
        return [int(self.plant.batches[each.order, each.unit]) for each in self.campaigns]

    def sizes(self) -> list[float]:
        """The quantity that each of the campaigns makes for its order."""
        return [float(self.plant.size[each.order]) for each in self.campaigns]

    def broken_rules(self) -> list[str]:
        reported = set(self.progress.orders)
        planned = [campaign for campaign in self.campaigns if campaign.order not in reported]
        fixed = [campaign for campaign in self.campaigns if campaign.order in reported]
        return broken_rules(self.plant, planned, fixed=fixed)
