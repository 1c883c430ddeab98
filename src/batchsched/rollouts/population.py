"""Compiled rollouts: a whole population of policies on all scenarios, in one call."""

import math
from typing import NamedTuple

import numpy as np

from batchsched.layers import WIDTHS, Widths, input_scaling, weight_count
from batchsched.plant import Plant
from batchsched.rollouts.episodes import run_policies
from batchsched.rollouts.layout import LANES, PlantArrays, ScenarioBlock, new_work
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import in_threads, thread_count


class Outcome(NamedTuple):
    """Of P policies in S scenarios, in steps."""

    completion: IntArray  # (P, S, N)
    cost: FloatArray  # (P, S)
    penalty: FloatArray  # (P, S)
    made_on: IntArray  # (P, S, N) the unit that completed each order, or -1


class Rollouts:
    """Call it with (P, weights) policies. No result depends on the number of threads.

    A search may give each policy a ceiling on its mean cost in the worst fraction `level` of the
    scenarios, with `penalty_scale` times the penalty added. A policy that is certain to reach
    its ceiling may be dropped part-way: its cost is then infinite, and the rest means nothing.
    """

    def __init__(
        self,
        plant: Plant,
        scenarios: Scenarios,
        full_mask: bool,
        scaling: tuple[FloatArray, FloatArray] | None = None,
        widths: Widths = WIDTHS,
        level: float = 1.0,
        penalty_scale: float = 1.0,
    ) -> None:
        plant.require_the_papers_rules("network")
        self._plant, self._arrays = plant, _plant_arrays(plant, full_mask)
        self._scaling, self._widths = scaling or input_scaling(plant), widths
        starts = range(0, len(scenarios), LANES)
        parts = (scenarios[start : start + LANES] for start in starts)
        self._blocks = [_block(plant, part, level, penalty_scale) for part in parts]

    def __call__(self, population: FloatArray, ceiling: FloatArray | None = None) -> Outcome:
        if population.shape[1] != (count := weight_count(self._plant, self._widths)):
            raise ValueError(f"A policy of this plant has {count} weights.")
        if ceiling is None or len(self._blocks) > 1:  # One block cannot speak for the others.
            ceiling = np.full(len(population), np.inf)
        shares = min(thread_count(), len(population))
        # Neighbours in a swarm are alike, so dealing them out in turn balances the load.
        dealt = [
            (np.array(population[share::shares], float), np.array(ceiling[share::shares], float))
            for share in range(shares)
        ]
        tasks = [(members, limits, block) for members, limits in dealt for block in self._blocks]
        if len(tasks) == 1:
            return self._run(tasks[0])
        parts = iter(in_threads(self._run, tasks))

        shape = len(population), sum(len(block.due) for block in self._blocks)
        outcome = self._empty_outcome(shape)
        for share in range(shares):
            for start in range(0, shape[1], LANES):
                for whole, part in zip(outcome, next(parts), strict=True):
                    whole[share::shares, start : start + LANES] = part
        return outcome

    def _run(self, task: tuple[FloatArray, FloatArray, ScenarioBlock]) -> Outcome:
        (members, ceiling, block), plant = task, self._plant
        work = new_work(len(plant.orders), len(plant.units), plant.horizon, self._widths)
        outcome = self._empty_outcome((len(members), len(block.due)))
        run_policies(self._arrays, block, work, members, ceiling, *self._scaling, *outcome)
        return outcome

    def _empty_outcome(self, shape: tuple[int, int]) -> Outcome:
        completion = np.zeros((*shape, len(self._plant.orders)), np.int32)
        return Outcome(
            completion, np.empty(shape), np.empty(shape), np.empty_like(completion, np.int16)
        )


def _plant_arrays(plant: Plant, full_mask: bool) -> PlantArrays:
    random_bits = np.random.PCG64(0).random_raw
    return PlantArrays(
        plant.unit_release,
        plant.last_product % (len(plant.products) + 1),
        plant.product.astype(np.uint32),
        plant.due,
        plant.release,
        plant.weight,
        plant.batches,
        plant.batch_size,
        plant.batch_time,
        plant.setup.copy(),
        plant.first_batch,
        (plant.can_make.cumsum().reshape(plant.can_make.shape) - plant.can_make).astype(np.uint32),
        plant.cleaning_tables,
        plant.cleaning_table.astype(np.uint32),
        np.ascontiguousarray(np.argsort(~plant.can_make.T, axis=1, kind="stable"), np.uint32),
        plant.can_make.sum(axis=0),
        plant.can_make.sum(axis=1),
        random_bits(len(plant.orders)),
        random_bits((len(plant.units), len(plant.products) + 1)),
        plant.horizon,
        plant.makespan_weight,
        full_mask,
        full_mask and plant.has_forbidden_sequences,
    )


def _block(plant: Plant, scenarios: Scenarios, level: float, penalty_scale: float) -> ScenarioBlock:
    lane, order = np.nonzero(scenarios.due != plant.due)
    time = np.maximum(scenarios.confirmation(plant)[lane, order], 0)
    rows = np.column_stack([time, lane, order])[np.argsort(time, kind="stable")]
    batch_times = scenarios.batch_times.astype(np.int32)
    durations = np.add.reduceat(batch_times, plant.first_batch[plant.can_make], axis=1)
    return ScenarioBlock(
        batch_times,
        scenarios.due.astype(np.int64),
        np.vstack([rows, [-1, 0, 0]]),
        np.array((durations + plant.setup[plant.can_make]).T, np.int32, order="C"),
        np.array(scenarios.due.T, float, order="C"),
        max(math.ceil(level * len(scenarios) - 1e-9), 1),
        float(penalty_scale),
    )
