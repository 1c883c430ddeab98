"""Randomness as data: batch times and due dates, drawn up front from a seed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Protocol, Self, runtime_checkable

import numpy as np

from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError

Stream = Literal["training", "selection", "test", "search"]
_STREAMS = ("training", "selection", "test", "search")
MOST_SCENARIOS = 1_000_000
MOST_CELLS = 1_100_000_000  # scenarios × batches, which keeps them within memory


@dataclass(frozen=True, eq=False)
class Scenarios:
    """S realisations of all that is uncertain in a plant, in steps."""

    batch_times: IntArray  # (S, batches) laid out by Plant.first_batch
    due: IntArray  # (S, N)

    def __len__(self) -> int:
        return len(self.due)

    def __getitem__(self, which: int | slice) -> Self:
        rows = slice(which, which + 1 or None) if isinstance(which, int) else which
        if isinstance(which, int) and not -len(self) <= which < len(self):
            raise IndexError(f"There is no scenario {which} among {len(self)}.")
        parts = {name: part[rows] for name, part in vars(self).items() if part is not None}
        return replace(self, **parts)

    def fit(self, plant: Plant) -> bool:
        """Whether they have the shape of this plant's scenarios."""
        widths = self.batch_times.shape[1], self.due.shape[1]
        return widths == (plant.batches.sum(), len(plant.orders))

    def same_as(self, other: "Scenarios") -> bool:
        """Whether they hold the very same draws."""
        ours, theirs = (
            {name: part for name, part in vars(each).items() if part is not None}
            for each in (self, other)
        )
        return ours.keys() == theirs.keys() and all(
            np.array_equal(ours[n], theirs[n]) for n in ours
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
        return np.clip(self.due - plant.due_date_notice, 0, plant.due)


@runtime_checkable
class HasOwnScenarios(Protocol):
    """A plant in which more is uncertain than in the paper's."""

    def own_scenarios(self, count: int, seed: int, stream: Stream) -> Scenarios: ...

    def own_nominal_scenario(self) -> Scenarios: ...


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
    if isinstance(plant, HasOwnScenarios):
        return plant.own_nominal_scenario()
    return Scenarios(per_batch(plant, plant.batch_time)[None], plant.due[None])


def draw_scenarios(
    plant: Plant, count: int = 500, *, seed: int = 0, stream: Stream = "test"
) -> Scenarios:
    """Draw scenarios. A larger count extends a smaller one.

    Batch times are uniform on whole steps, and uncertain due dates are Poisson in the
    plant's time unit (Appendix B.3). Training never learns that a plant is misspecified.
    """
    if isinstance(plant, HasOwnScenarios):
        return plant.own_scenarios(count, seed, stream)
    check_scenario_count(plant, count)
    batch_times = draw_batch_times(plant, count, stream, generator(seed, stream).random)
    return Scenarios(batch_times, draw_due_dates(plant, count, seed, stream))


def most_scenarios(plant: Plant, more_bytes_each: int = 0) -> int:
    cells_each = int(plant.batches.sum()) + 8 * len(plant.orders) + more_bytes_each
    return min(MOST_CELLS // cells_each, MOST_SCENARIOS)


def check_scenario_count(plant: Plant, count: int, more_bytes_each: int = 0) -> None:
    most = most_scenarios(plant, more_bytes_each)
    if not 1 <= count <= most:
        raise InputError(f"This plant takes from 1 to {most:,} scenarios, not {count:,}.")


def draw_batch_times(
    plant: Plant, count: int, stream: Stream, uniform: Callable[[int], FloatArray]
) -> IntArray:
    """(S, batches). For each scenario in turn, `uniform` gives that many numbers from 0 to 1."""
    widening = 0 if stream == "training" else plant._misspecification[0]  # k_pt
    shortest = per_batch(plant, plant.batch_time_min) - widening
    choices = per_batch(plant, plant.batch_time_max) + widening - shortest + 1
    # The narrowest type and a row at a time keep large plants small in memory.
    dtype = np.min_scalar_type(int(plant.batch_time_max.max()) + widening)
    batch_times = np.empty((count, len(shortest)), dtype)
    for row in batch_times:
        drawn = shortest + (uniform(len(row)) * choices).astype(np.int64)
        row[:] = np.maximum(drawn, 1)  # docs/departures.md says why a shorter draw is raised.
    return batch_times


def draw_due_dates(plant: Plant, count: int, seed: int, stream: Stream) -> IntArray:
    """(S, N)"""
    due = np.tile(plant.due, (count, 1))
    if plant.uncertain_due_dates:
        shift = 0 if stream == "training" else plant._misspecification[1]  # k_dd
        dated = (plant.due != NO_DUE_DATE) & (plant.due > 0)
        rates = due[:, dated] * plant.time_step
        if shift:
            rates += shift * generator(seed, stream, part=2).integers(-1, 2, size=rates.shape)
        drawn = generator(seed, stream, part=3 if shift else 1).poisson(rates)
        due[:, dated] = np.rint(drawn / plant.time_step)
    return due


def per_batch(plant: Plant, per_campaign: IntArray) -> IntArray:
    """From (N, U) to the layout of a scenario's row of batch times."""
    return np.repeat(per_campaign.ravel(), plant.batches.ravel())
