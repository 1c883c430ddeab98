"""Randomness as data: batch times and due dates, drawn up front from a seed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from batchsched.floor import disruptions
from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support import limits
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError

Stream = Literal["training", "selection", "test", "search"]
_STREAMS = ("training", "selection", "test", "search")


@dataclass(frozen=True, eq=False)
class Scenarios:
    """S realisations of all that is uncertain in a plant, in steps."""

    batch_times: IntArray  # (S, batches) laid out by Plant.first_batch
    due: IntArray  # (S, N)
    breakdowns: IntArray | None = None  # ours: (S, U, spells, 2) when each begins and ends
    arrivals: IntArray | None = None  # ours: (S, spare orders)

    def __len__(self) -> int:
        return len(self.due)

    def __getitem__(self, which: int | slice) -> "Scenarios":
        rows = slice(which, which + 1 or None) if isinstance(which, int) else which
        if isinstance(which, int) and not -len(self) <= which < len(self):
            raise IndexError(f"There is no scenario {which} among {len(self)}.")
        return Scenarios(
            **{name: part[rows] for name, part in vars(self).items() if part is not None}
        )

    def duration(self, plant: Plant, order: int, unit: int) -> IntArray:
        """(S,) how long one campaign takes."""
        first = plant.first_batch[order, unit]
        times = self.batch_times[:, first : first + plant.batches[order, unit]]
        return times.sum(axis=1, dtype=np.int64) + plant.setup[order, unit]

    def durations(self, plant: Plant) -> IntArray:
        """(S, campaigns) the same for every campaign, in the order of `plant.can_make`."""
        firsts, setup = plant.first_batch[plant.can_make], plant.setup[plant.can_make]
        durations = np.empty((len(self), len(firsts)), np.int32)
        for row, times in zip(durations, self.batch_times, strict=True):
            row[:] = np.add.reduceat(times, firsts, dtype=np.int32) + setup
        return durations

    def confirmation(self, plant: Plant) -> IntArray:
        """(S, N) the step from which each true due date is known."""
        steps = np.clip(self.due - plant.due_date_notice, 0, plant.due)
        steps[:, plant.booked :] = self.arrival(plant)[:, plant.booked :]
        return steps

    def arrival(self, plant: Plant) -> IntArray:
        """(S, N) the step at which each order comes: 0 for those of the order book."""
        steps = np.zeros(self.due.shape, np.int64)
        steps[:, plant.booked :] = disruptions.NEVER if self.arrivals is None else self.arrivals
        return steps

    def spells(self, plant: Plant) -> IntArray:
        """`breakdowns`, with no spells if there are none."""
        none = np.zeros((len(self), len(plant.units), 0, 2), np.int32)
        return none if self.breakdowns is None else self.breakdowns


def generator(seed: int, stream: Stream, part: int = 0) -> np.random.Generator:
    """Random numbers that are independent for each seed, stream and part."""
    if stream not in _STREAMS:
        raise InputError(f'The stream must be one of {", ".join(_STREAMS)}, not "{stream}".')
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    key = (_STREAMS.index(stream), part)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def nominal_scenario(plant: Plant) -> Scenarios:
    """The one scenario in which everything goes as written."""
    return Scenarios(_per_batch(plant, plant.batch_time)[None], plant.due[None])


def draw_scenarios(
    plant: Plant, count: int = 500, *, seed: int = 0, stream: Stream = "test"
) -> Scenarios:
    """Draw scenarios. A larger count extends a smaller one.

    Batch times are uniform on whole steps, and uncertain due dates are Poisson in the
    plant's time unit (Appendix B.3). Training never learns that a plant is misspecified.
    """
    floor, spells = plant._floor, disruptions.spell_count(plant._floor, plant.horizon)
    cells = plant.batches.sum() + 8 * len(plant.orders) + 8 * len(plant.units) * spells
    most = limits.SCENARIO_CELLS // cells
    if not 1 <= count <= most:
        raise InputError(f"This plant takes from 1 to {most:,} scenarios, not {count:,}.")
    widening, shift = (0, 0) if stream == "training" else plant._misspecification
    # The narrowest type and a row at a time keep large plants small in memory.
    dtype = np.min_scalar_type(int(plant.batch_time_max.max()) + widening)
    batch_times = np.empty((count, plant.batches.sum()), dtype)
    for row, drawn in zip(batch_times, _batch_times(plant, seed, stream, widening), strict=False):
        row[:] = drawn

    due = np.tile(plant.due, (count, 1))
    if plant.uncertain_due_dates:
        dated = (plant.due != NO_DUE_DATE) & (plant.due > 0)
        rates = due[:, dated] * plant.time_step
        if shift:
            rates += shift * generator(seed, stream, part=2).integers(-1, 2, size=rates.shape)
        drawn = generator(seed, stream, part=3 if shift else 1).poisson(rates)
        due[:, dated] = np.rint(drawn / plant.time_step)

    breakdowns = arrivals = None
    if floor.failures:
        shape = count, len(plant.units), spells
        breakdowns = disruptions.draw_breakdowns(floor, shape, generator(seed, stream, part=4))
    if floor.demand:
        arrivals = disruptions.draw_arrivals(floor, count, generator(seed, stream, part=5))
        lead_times = [row.lead_time for row in floor.demand for _ in row.orders]
        due[:, plant.booked :] = np.minimum(arrivals + lead_times, NO_DUE_DATE)
    return Scenarios(batch_times, due, breakdowns, arrivals)


def _batch_times(plant: Plant, seed: int, stream: Stream, widening: int) -> Iterator[IntArray]:
    shortest = _per_batch(plant, plant.batch_time_min) - widening
    choices = _per_batch(plant, plant.batch_time_max) + widening - shortest + 1
    booked, shares = plant.batches[: plant.booked].sum(), np.empty(len(shortest))
    rng, for_demand = generator(seed, stream), generator(seed, stream, part=6)
    while True:  # a draw below one step is raised to it: see docs/departures.md
        rng.random(out=shares[:booked])
        for_demand.random(out=shares[booked:])
        yield np.maximum(shortest + (shares * choices).astype(np.int64), 1)


def _per_batch(plant: Plant, per_campaign: IntArray) -> IntArray:
    return np.repeat(per_campaign.ravel(), plant.batches.ravel())
