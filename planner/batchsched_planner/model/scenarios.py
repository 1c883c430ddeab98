"""The paper's scenarios, extended by breakdowns and by the arrival of new orders.

Each source of uncertainty has a part of the stream to itself, so that a new one leaves the draws
of the others as they are. The library uses parts 0 to 3, for batch times and due dates, and
`batch_draws.py` those from 8 on.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.scenarios import (
    Scenarios,
    Stream,
    check_scenario_count,
    draw_batch_times,
    draw_due_dates,
    generator,
    most_scenarios,
)
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model import disruptions
from batchsched_planner.model.batch_draws import with_own_distributions
from batchsched_planner.model.plant import ExtendedPlant

# The parts of a random stream, so that each kind of draw leaves the others as they are.
BREAKDOWNS = 4
ARRIVALS = 5
BATCHES_OF_NEW_ORDERS = 6
REPAIRS = 7


@dataclass(frozen=True, eq=False)
class ExtendedScenarios(Scenarios):
    breakdowns: IntArray | None = None  # (S, U, spells, 2) when each begins and ends
    arrivals: IntArray | None = None  # (S, spare orders)

    def fit(self, plant: Any) -> bool:
        return super().fit(plant) and self.spells(plant).shape[1] == len(plant.units)

    def confirmation(self, plant: Any) -> IntArray:
        """The due date of a new order is known when it comes."""
        steps = super().confirmation(plant)
        if isinstance(plant, ExtendedPlant):
            steps[:, plant.booked :] = self.arrival(plant)[:, plant.booked :]
        return steps

    def arrival(self, plant: ExtendedPlant) -> IntArray:
        """(S, N) the step at which each order comes: 0 for those of the order book."""
        steps = np.zeros(self.due.shape, np.int64)
        steps[:, plant.booked :] = disruptions.NEVER if self.arrivals is None else self.arrivals
        return steps

    def spells(self, plant: ExtendedPlant) -> IntArray:
        """`breakdowns`, with no spells if there are none."""
        none = np.zeros((len(self), len(plant.units), 0, 2), np.int32)
        return none if self.breakdowns is None else self.breakdowns


def extended(scenarios: Scenarios) -> ExtendedScenarios:
    """Scenarios of the library's kind are those in which nothing breaks down or comes."""
    if isinstance(scenarios, ExtendedScenarios):
        return scenarios
    return ExtendedScenarios(scenarios.batch_times, scenarios.due)


def most_extended_scenarios(plant: ExtendedPlant) -> int:
    return most_scenarios(plant, more_bytes_each=_bytes_of_spells(plant))


def _bytes_of_spells(plant: ExtendedPlant) -> int:
    """Of the breakdowns in one scenario."""
    return 8 * len(plant.units) * disruptions.spell_count(plant.rules, plant.horizon)


def draw_extended(plant: ExtendedPlant, count: int, seed: int, stream: Stream) -> ExtendedScenarios:
    rules, spells = plant.rules, disruptions.spell_count(plant.rules, plant.horizon)
    check_scenario_count(plant, count, more_bytes_each=_bytes_of_spells(plant))

    of_the_book, of_new_orders = (
        generator(seed, stream, part) for part in (0, BATCHES_OF_NEW_ORDERS)
    )
    booked_batches, numbers = plant.batches[: plant.booked].sum(), np.empty(plant.batches.sum())

    def uniform(_: int) -> FloatArray:
        of_the_book.random(out=numbers[:booked_batches])
        of_new_orders.random(out=numbers[booked_batches:])
        return numbers

    batch_times = draw_batch_times(plant, count, stream, uniform)
    batch_times = with_own_distributions(plant, batch_times, seed, stream)
    due = draw_due_dates(plant, count, seed, stream)
    breakdowns = arrivals = None
    if rules.failures:
        shape = count, len(plant.units), spells
        breakdowns = disruptions.draw_breakdowns(rules, shape, generator(seed, stream, BREAKDOWNS))
    if rules.demand:
        arrivals = disruptions.draw_arrivals(rules, count, generator(seed, stream, ARRIVALS))
        lead_times = [row.lead_time for row in rules.demand for _ in row.orders]
        due[:, plant.booked :] = np.minimum(arrivals + lead_times, NO_DUE_DATE)
        due[:, plant.last_task != np.arange(len(plant.orders))] = NO_DUE_DATE
    return ExtendedScenarios(batch_times, due, breakdowns, arrivals)


def narrowed(plant: ExtendedPlant, used: Any) -> tuple[ExtendedPlant, ExtendedScenarios]:
    """A plant without demand, cut down to the (N, U) campaigns in `used`, and its part of the
    whole plant's test scenarios. Those of a very large plant would fill the memory."""
    narrow = replace(plant, batches=plant.batches * used)
    scenarios = draw_extended(narrow, 500, 0, "test")
    if plant.uncertain_batch_times and plant.distributions is None:
        kept = np.flatnonzero(np.repeat(used, plant.batches.ravel()))
        rng, numbers = generator(0, "test"), np.empty(plant.batches.sum())
        times = draw_batch_times(narrow, 500, "test", lambda _: rng.random(out=numbers)[kept])
        scenarios = replace(scenarios, batch_times=times)
    return narrow, scenarios
