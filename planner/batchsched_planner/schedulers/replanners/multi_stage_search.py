"""The `Kernel` for multi-stage work. Its plans are lists of the tasks that have not begun."""

import itertools
from functools import lru_cache

import numpy as np

from batchsched_planner.engine.plans.outlook import Expected, expected_of
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import known_now
from batchsched_planner.engine.run_state import ENDING, RunState
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.conditional_scenarios import pool_of
from batchsched_planner.schedulers.replanners.kernel import FOCUS, Verdict, problem_of
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.search.annealing.memory import Samples
from batchsched_planner.search.multi_stage.anneal import anneal, new_walker
from batchsched_planner.search.multi_stage.costs import Heat
from batchsched_planner.search.multi_stage.network import (
    ListedPlan,
    TaskNetwork,
    draws_of,
    network_of,
)
from batchsched_planner.search.multi_stage.rules import only_the_makespan_counts
from batchsched_planner.search.multi_stage.tabu import graph_of, tabu_search
from batchsched_planner.search.multi_stage.walkers import Scored
from batchsched_planner.search.problem import MissPrices

EFFORT_PER_TASK = 4000  # of one search, for each task that has not ended
MOST_EFFORT = 300_000  # of one search, which bounds the time of a decision
TEMPERATURES = (0.003, 0.03, 0.005)  # in typical campaigns, at the mean weight
# A missed hard time delays an order, but a forbidden sequence strands it. So never trade them.
FAULTS_PER_MISS = 1e-4


@lru_cache(maxsize=4)
def _of_every_task(plant: ExtendedPlant, stretch: float | None) -> tuple[TaskNetwork, Expected]:
    network = network_of(problem_of(plant, stretch))
    misses = MissPrices(FAULTS_PER_MISS, network.typical_duration)
    return network._replace(misses=misses), expected_of(plant)


class MultiStageSearch:
    def __init__(self, plant: ExtendedPlant, margins: Margins, done: Progress | None) -> None:
        network, self.expected = _of_every_task(plant, margins.stretch)
        self.packed, self.known = network.plant, known_now(plant, network.plant, done or Progress())
        mean_weight = float(plant.weight.mean())
        end_price = (margins.end_price + margins.completion_weight) * mean_weight * len(plant.units)
        self._network = network._replace(options=network.options.copy(), end_price=end_price)
        self._plant, self._typical_cost = plant, network.typical_duration * (mean_weight or 1)
        self._seeds, self._turns = itertools.count(1), itertools.count()

    def catch_up(self, origin: RunState) -> None:
        """With all that is known now."""
        tasks, now = self.known.tasks, float(self.known.clock["now"][0])
        earliest = self._network.options["earliest"]
        np.maximum(earliest, tasks["release"].clip(now)[:, None], out=earliest)
        self._network = self._network._replace(origin=origin, now=now, due=tasks["due"].copy())

    def searched(self, plan: ListedPlan, samples: Samples, effort: float) -> Verdict:
        network = self._network
        effort *= min(EFFORT_PER_TASK * (len(plan.listed) + len(self.known.units)), MOST_EFFORT)
        needs_annealing = samples.in_use or network.end_price or not effort
        if needs_annealing or not only_the_makespan_counts(network, plan.listed):
            return self._annealed(plan, samples, effort)
        graph, found = graph_of(network, plan, next(self._seeds)), plan.copy()
        tabu_search(network, graph, found, np.inf, float(effort))
        both = (self._annealed(each, samples, 0.0) for each in (plan, found))
        return min(both, key=lambda each: each.rank)

    def scenarios_from_now(self, followed: ListedPlan | None = None) -> tuple[Samples, Samples]:
        """They leave out the cost so far, and no plan may keep a risk."""
        pool, units, runs = pool_of(self._plant), self.known.units, self._network.origin.runs
        count = len(pool.scenarios)
        free = np.repeat(runs["time"][:, None], count, axis=1)
        for unit in np.flatnonzero((runs["phase"] == ENDING) & (units["down"] == 0)).tolist():
            task = runs["task"][unit]
            drawn = pool.to_judge.duration[self._network.options["campaign"][task, unit]]
            ends = drawn + (units["last_end"][unit] - self._plant.duration[task, unit])
            if len(possible := ends[ends > self._network.now]):
                free[unit] = np.resize(possible, count)
        return pool.going_on(next(self._turns), free, pool.due_dates(self.known), np.zeros(count))

    def _annealed(self, plan: ListedPlan, samples: Samples, effort: float) -> Verdict:
        network, count, tasks = self._network, len(samples.sunk), len(self._plant.orders)
        draws = draws_of(samples, np.arange(len(samples.due)), tasks)
        walker, found = new_walker(network, plan, count, next(self._seeds)), []
        cost, focus = self._typical_cost, FOCUS * len(self._plant.units)
        evenness = 0.05 * self.packed.makespan_weight
        for temperature in TEMPERATURES if effort else (1.0,):
            heat = Heat(temperature * cost, 1e3 * cost / FAULTS_PER_MISS, evenness, 0.0, focus)
            score = anneal(network, draws, walker, heat, effort / len(TEMPERATURES))
            found.append(Scored(score, walker.best.copy()))
        best = min(found, key=lambda each: each.rank)
        return Verdict(best.plan, best.rank[:2], best.score.cost, walker.sheet.costs[:count].copy())
