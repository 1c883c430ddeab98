"""Short cuts for a plant so large that its scenarios would fill the memory."""

from dataclasses import replace

import numpy as np

from batchsched.planner.problem import Problem, Sequences
from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.scenarios import Scenarios, draw_scenarios, generator

VAST_EFFORT = 3.5e8
MANY_CAMPAIGNS = 100_000  # pairs of an order and a unit that can make it


def is_vast(problem: Problem) -> bool:
    return bool(np.count_nonzero(problem.duration[problem.orders]) > MANY_CAMPAIGNS)


def with_buffers(problem: Problem, beta: float) -> list[Problem]:
    """At mean times, with each due date brought forward by a few standard deviations.

    There is time for only a few moves of each order, and none to spend on sampling them. A plant
    with room to spare does better with longer durations too, and a crowded one without: so both.
    """
    plant, choices = problem.plant, problem.plant.batch_time_max - problem.plant.batch_time_min + 1
    duration = plant.setup + plant.batches * (plant.batch_time_min + plant.batch_time_max) / 2
    variance = plant.batches * (choices**2 - 1) / 12
    for unit, (up, down) in plant._floor.failures.items():
        variance[:, unit] += duration[:, unit] / up * down * (2 * down - 1)
        duration[:, unit] *= 1 + down / up
    # Delays add up over the orders before it, for which a few stand in.
    variance = 3 * variance[plant.can_make].mean()
    variance += plant.uncertain_due_dates * plant.due.clip(0) / plant.time_step / 4
    buffer = (2 if beta == 1 else 3) * np.sqrt(variance) * (plant.due != NO_DUE_DATE)
    buffered = replace(problem, due=problem.due - np.round(buffer))
    if plant._floor.has_hard_times:  # which hold at nominal times
        return [buffered]
    return [replace(buffered, duration=duration * plant.can_make * each) for each in (1, 1.1)]


def narrowed(plant: Plant, sequences: Sequences) -> tuple[Plant, Scenarios]:
    """The plant with each order bound to its unit, and its part of the plant's test scenarios."""
    used = np.ones(plant.batches.shape, bool)
    for unit, sequence in enumerate(sequences):
        used[list(sequence)] = np.arange(len(plant.units)) == unit
    narrow, kept = (
        replace(plant, batches=plant.batches * used),
        np.repeat(used, plant.batches.ravel()),
    )
    scenarios, columns = draw_scenarios(narrow), np.flatnonzero(kept)
    shortest, longest = (
        np.repeat(each, narrow.batches.ravel())
        for each in (plant.batch_time_min, plant.batch_time_max)
    )
    rng, shares = generator(0, "test"), np.empty(len(kept))
    for row in scenarios.batch_times if plant.uncertain_batch_times else ():
        row[:] = shortest + (rng.random(out=shares)[columns] * (longest - shortest + 1)).astype(
            np.int64
        )
    return narrow, scenarios
