"""Walkers that are cooled together, in epochs, as in `population.py`.

After each epoch, the temperature is steered so that they climb as much as is asked, and the best
may take the place of the worst. Their number does not depend on the cores, and so nor do results.
"""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from batchsched.support.compiled import in_threads
from batchsched_planner.search.annealing.population import LONGEST_CALL, Budget, geometric
from batchsched_planner.search.multi_stage.anneal import Heat, Walker
from batchsched_planner.search.multi_stage.costs import Score
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork

WARM_UP = 8  # epochs that only find the first temperature


class MultiStageCooling(NamedTuple):
    """Each range falls geometrically. None depends on the plant's scale of cost or time."""

    climbing: tuple[float, float]  # mean rise taken per move tried, in temperatures
    evenness: tuple[float, float] = (0.5, 0.05)  # as a share of the makespan's weight
    epochs: int = 60
    culled: float = 0.04  # share of the walkers replaced in each epoch
    hottest: float = 10.0  # in the cost of a typical campaign's delay


class Scored(NamedTuple):
    score: Score
    plan: ListedPlan

    @property
    def rank(self) -> tuple[float, ...]:
        """The lower the better."""
        faults, risk, cost, cleaning, _ = self.score
        return round(faults, 11), round(risk, 8), float(f"{cost:.10g}"), cleaning

    @property
    def is_perfect(self) -> bool:
        return not any(self.rank)


def better(one: Scored, other: Scored) -> Scored:
    """At a tie, the first."""
    return min(one, other, key=lambda each: each.rank)


def cooled(
    network: TaskNetwork,
    walkers: list[Walker],
    run: Callable[[int, Heat, float], None],
    take_over: Callable[[int, int], None],
    cooling: MultiStageCooling,
    budget: Budget,
    rng: np.random.Generator,
) -> Iterator[float]:
    """Yield the share done after each epoch.

    `run` lets one walker spend an effort. With `take_over`, one goes on from where another is.
    """
    plant = network.plant
    step_cost = float(plant.tasks["weight"].mean() + plant.makespan_weight) or 1.0
    delay_cost = step_cost * network.typical_duration
    hottest, tidiness = cooling.hottest * delay_cost, 1e-4 * step_cost
    temperature, fault_cost = min(0.01 * delay_cost, hottest), 10 * delay_cost
    epochs = WARM_UP + cooling.epochs
    effort = budget.effort / epochs / len(walkers)
    for epoch in range(epochs):
        began, share = time.perf_counter(), max(epoch - WARM_UP, 0) / (cooling.epochs - 1)
        evenness = plant.makespan_weight * geometric(cooling.evenness, share)
        heat = Heat(temperature, fault_cost, evenness, tidiness)
        calls = int(effort * len(walkers) / LONGEST_CALL) + 1
        for _ in range(calls):
            in_threads(lambda each: run(each, heat, effort / calls), range(len(walkers)))  # noqa: B023
        yield (epoch + 1) / epochs

        tallies = np.concatenate([walker.tally for walker in walkers])
        climbing = (tallies["climbed"].sum() + 0.1) / (tallies["moves"].sum() + 1)
        gain, most = (0.7, 3.0) if epoch < WARM_UP else (0.25, 1.2)
        factor = (geometric(cooling.climbing, share) / climbing) ** gain
        temperature = min(temperature * min(max(factor, 1 / most**2), most), hottest)
        # To pass through plans that break a rule helps, as long as most walkers break none.
        fault_cost *= 2.0 if (tallies["faults"] > 0).mean() > 1 / 4 else 0.9
        fault_cost = min(max(fault_cost, 4 * temperature), 1e9 * delay_cost)
        if epoch >= WARM_UP:
            ranking = np.argsort(tallies["energy"], kind="stable").tolist()
            for place in range(int(cooling.culled * len(walkers) + rng.random())):
                take_over(ranking[-1 - place], ranking[place])
        if not (effort := budget.next_effort(effort, began, epochs - epoch - 1)):
            return
