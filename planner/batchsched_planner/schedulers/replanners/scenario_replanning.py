"""Planning again over scenarios at each piece of news, and changing course for a clear gain."""

import time
from typing import NamedTuple

import numpy as np

from batchsched.metrics import value_at_risk
from batchsched.milp.problem import Sequences
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.known import WAITING
from batchsched_planner.model.deadline_margins import misses_allowed, misses_when_reacting
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.conditional_scenarios import (
    TO_JUDGE,
    EpisodeRecord,
    pool_of,
)
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.schedulers.replanners.replanning import FOCUS, PlanFollower, UnitQueues
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    AnnealingSettings,
    Samples,
    Shop,
    new_work,
    no_samples,
)
from batchsched_planner.search.tours import sequences_of, tour_of

EFFORT_PER_ORDER = 30_000  # of one replanning, for each order that waits
MOST_EFFORT = 1_500_000  # of one replanning, which bounds the time of a decision
# The temperatures of the two searches, in typical campaigns at the mean weight.
AT_MEAN_TIMES = (0.003, 0.05, 0.01, 0.002)
IN_SCENARIOS = (0.03, 0.01, 0.002)
SHARE_AT_MEAN_TIMES = 0.2
CLEAR_GAIN = 1.0  # standard errors
FEW_TO_COME = 3  # With fewer new orders expected, the completion weight fades.
LEAST_COMPLETION_SHARE = 0.1  # the share of it that always stays


class Verdict(NamedTuple):
    """A plan in the scenarios that no search sees."""

    tour: IntArray
    faults: float
    cost: float
    costs: FloatArray  # in each scenario, without the cleaning


class ScenarioReplanner(PlanFollower):
    def __init__(
        self, plant: ExtendedPlant, first_plan: Sequences, margins: Margins, beta: float
    ) -> None:
        self._pool, self._beta, self._searches = pool_of(plant), beta, 0
        super().__init__(plant, self._pool.shop, first_plan, margins)
        self._record = EpisodeRecord(plant, self.known)
        counts = 0, len(self._pool.to_search[0].sunk), TO_JUDGE
        self._works = {n: new_work(len(plant.orders), len(plant.units), n) for n in counts}
        self._typical_cost = self._shop.typical_duration * (plant.weight.mean() or 1)
        if beta < 1:
            shop, _, to_judge = self._from_now()
            costs = self._judged(shop, to_judge, tour_of(first_plan)).costs
            self._tail_begins = -float(value_at_risk(-costs, beta))

    def decide(self) -> None:
        self._record.begin_turn()
        super().decide()

    def _assign(self, order: int, unit: int) -> None:
        super()._assign(order, unit)
        self._record.start_task(unit)

    def _improved(self, plan: UnitQueues) -> UnitQueues:
        began = time.perf_counter()
        shop, to_search, to_judge = self._from_now()
        waiting = (self.known.tasks["status"] == WAITING).sum()
        effort = min(EFFORT_PER_ORDER * waiting, MOST_EFFORT)
        present = self._judged(shop, to_judge, tour_of(plan))
        if self._plant.rules.deadlines:
            self._allow_present_risks(plan, to_judge)
            present = self._judged(shop, to_judge, present.tour)
        if self._beta < 1:
            # The CVaR is of the whole episode. So what counts is each scenario that is in its tail,
            # however many of those that are still possible (Pflug and Pichler, 2016).
            beta = max(float(np.mean(present.costs > self._tail_begins)), self._beta)
            to_search, to_judge = to_search._replace(beta=beta), to_judge._replace(beta=beta)
            present = self._judged(shop, to_judge, present.tour)

        def searched(tour: IntArray, in_scenarios: bool) -> IntArray:
            at_means = SHARE_AT_MEAN_TIMES * effort
            if in_scenarios:
                return self._annealed(shop, to_search, tour, IN_SCENARIOS, effort - at_means)
            return self._annealed(shop, no_samples(), tour, AT_MEAN_TIMES, at_means)

        quick = self._judged(shop, to_judge, searched(present.tour, in_scenarios=False))
        start = min(present, quick, key=lambda each: (each.faults, each.cost))
        found = self._judged(shop, to_judge, searched(start.tour, in_scenarios=True))
        best = min(start, found, key=lambda each: (each.faults, each.cost))
        error = np.std(best.costs - present.costs) / np.sqrt(TO_JUDGE * to_judge.beta)
        if best.faults == present.faults and present.cost - best.cost <= CLEAR_GAIN * error:
            best = present
        self._walker["best_faults"] = best.faults
        self.seconds += time.perf_counter() - began
        return [list(each) for each in sequences_of(best.tour, np.arange(len(self._plant.orders)))]

    def _allow_present_risks(self, plan: UnitQueues, samples: Samples) -> None:
        """A change may run only half the risk to a deadline that the plant allows. But the plan
        that was just judged may keep its own, as the first plan may use all that is allowed."""
        work, deadlines = self._works[TO_JUDGE], self._plant.rules.deadlines
        least, most = misses_when_reacting(self._plant), misses_allowed(self._plant)
        for unit, sequence in enumerate(plan):
            for order in deadlines.keys() & sequence:
                on_clock = np.interp(deadlines[order], *self._pool.clocks[unit])
                misses = np.mean(work.worked[work.checkpoint_of[order]] > on_clock)
                samples.promises["misses"][order] = np.clip(misses + 1e-9, least, most)

    def _from_now(self) -> tuple[Shop, Samples, Samples]:
        free, on_clock, due, sunk = (each.astype(np.float32) for each in self._record.draw())
        promises = self._pool.to_judge.promises.copy()
        promises["soonest_due"] = due.min(axis=1)
        promises["misses"] = misses_when_reacting(self._plant)

        def going_on(samples: Samples, first: int) -> Samples:
            some = slice(first, first + len(samples.sunk))
            return samples._replace(
                promises=promises,
                due=due[:, some].copy(),
                last_end=free[:, some].copy(),
                worked_by_last_end=on_clock[:, some].copy(),
                sunk=sunk[some].copy(),
            )

        self._searches += 1
        turn = self._searches % len(self._pool.to_search)
        searched = self._pool.to_search[turn]
        to_search = going_on(searched, turn * len(searched.sunk))
        self._shop.jobs["due"] = to_search.due.mean(axis=1)
        to_come = self._plant.rules.orders_to_come(self.known.clock["now"][0])
        shop = self._shop._replace(
            last_end=to_search.last_end.mean(axis=1, dtype=float),
            completion_weight=self._shop.completion_weight
            * float(np.clip(to_come / FEW_TO_COME, LEAST_COMPLETION_SHARE, 1)),
        )
        return shop, to_search, going_on(self._pool.to_judge, 0)

    def _annealed(
        self,
        shop: Shop,
        samples: Samples,
        tour: IntArray,
        temperatures: tuple[float, ...],
        effort: float,
    ) -> IntArray:
        tours, best, work = tour[None].copy(), tour[None].copy(), self._works[len(samples.sunk)]
        self._walker["best_faults"] = np.inf
        for temperature in temperatures:
            settings = AnnealingSettings(
                temperature=temperature * self._typical_cost,
                softness=0.3 * shop.typical_duration,
                fault_cost=1e4 * self._typical_cost,
                focus=FOCUS,
            )
            share = int(effort / len(temperatures))
            anneal(shop, samples, work, settings, share, self._walker, tours, best)
        return best[0]

    def _judged(self, shop: Shop, samples: Samples, tour: IntArray) -> Verdict:
        self._annealed(shop, samples, tour, (1.0,), effort=0)
        faults, cost = self._walker["best_faults"][0], self._walker["best_cost"][0]
        return Verdict(tour, round(faults, 9), cost, self._works[TO_JUDGE].costs.copy())
