"""The `Kernel` for one stage. Its plans are tours."""

import itertools
from functools import lru_cache, partial

import numpy as np

from batchsched.simulator import cleaning_time
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.forecast import forecast_units
from batchsched_planner.engine.known import NO_TASK, WAITING, known_at_the_start
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import known_now
from batchsched_planner.model.deadline_margins import misses_allowed, misses_when_reacting
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.conditional_scenarios import TO_JUDGE, pool_of
from batchsched_planner.schedulers.replanners.kernel import FOCUS, Verdict, checks_risk, problem_of
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.schedulers.replanners.run_record import RunRecord
from batchsched_planner.schedulers.replanners.shared_queues import better_opening
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    WALKER,
    AnnealingSettings,
    Samples,
    Shop,
    new_work,
    shop_of,
)
from batchsched_planner.search.annealing.tours import sequences_of

EFFORT_PER_ORDER = 1500  # of one search at mean times, for each order that waits
MOST_EFFORT = 400_000  # of that search, which bounds the time of a decision
SCENARIO_EFFORT_PER_ORDER = 24_000  # the same two, for a search over scenarios
MOST_SCENARIO_EFFORT = 1_200_000
# The temperatures of the two searches, in typical campaigns at the mean weight.
AT_MEAN_TIMES = (0.003, 0.05, 0.01, 0.002)
IN_SCENARIOS: tuple[float, ...] = (0.03, 0.01, 0.002)
# A missed hard time delays an order, but a forbidden sequence strands it. So never trade them.
FAULTS_PER_FORBIDDEN = 1e6
FEW_TO_COME = 3  # With fewer new orders expected, the completion weight fades in scenarios.
LEAST_COMPLETION_SHARE = 0.1  # the share of it that always stays


@lru_cache(maxsize=4)
def _shop_of_every_order(plant: ExtendedPlant, stretch: float | None) -> Shop:
    return shop_of(problem_of(plant, stretch))


class OneStageSearch:
    def __init__(self, plant: ExtendedPlant, margins: Margins, done: Progress | None) -> None:
        shop, mean_weight = _shop_of_every_order(plant, margins.stretch), float(plant.weight.mean())
        self.packed, self.orders = shop.plant, np.arange(len(plant.orders))
        self.known = known_now(plant, shop.plant, done) if done else known_at_the_start(shop.plant)
        self._plant, self._stretch = plant, margins.stretch
        self._completion_weight = margins.completion_weight * mean_weight
        self._typical_cost = shop.typical_duration * (mean_weight or 1)
        self._shop = shop._replace(
            jobs=shop.jobs.copy(),
            faults_per_forbidden=FAULTS_PER_FORBIDDEN,
            end_price=margins.end_price * mean_weight,
        )
        self._work_for = lru_cache(partial(new_work, len(plant.orders), len(plant.units)))
        self._walker, self._turns = np.zeros(1, WALKER), itertools.count()
        self._record = None
        if margins.stretch is None or checks_risk(plant):
            self._record = RunRecord(pool_of(plant), shop.plant, self.known, done)

    def fastest_units(self, order: int) -> list[int]:
        return list(self._shop.units_of[order, : self._shop.unit_count[order]].tolist())

    def note_runs(self) -> None:
        if self._record:
            self._record.note()

    def catch_up(self, new_orders: list[int]) -> None:
        """With all that is known now."""
        plant, known, jobs = self._plant, self.known, self._shop.jobs
        now, is_busy = known.clock["now"][0], known.units["running"] != NO_TASK
        last_product, free_since = known.units["last_product"], np.empty(len(plant.units))
        forecast_units(self.packed, known, free_since)
        share = 1.0
        if self._stretch is None:
            to_come = plant.rules.orders_to_come(now)
            share = min(max(to_come / FEW_TO_COME, LEAST_COMPLETION_SHARE), 1)
        elif not plant.rules.calendars:  # Among breaks, a stretch would lengthen those too.
            free_since[is_busy] = now + self._stretch * (free_since[is_busy] - now)

        np.maximum(jobs["earliest"], now, out=jobs["earliest"])
        jobs["due"] = known.tasks["due"]
        for order in new_orders:  # A unit that idles has not cleaned for a new order yet.
            cleaning = cleaning_time(plant, order, np.arange(len(plant.units)), last_product)
            clean_at = known.tasks["arrival"][order] + np.where(is_busy, 0, cleaning)
            jobs["earliest"][:, order] = np.maximum(jobs["earliest"][:, order], clean_at)
        self._shop = self._shop._replace(
            last_product=last_product % (len(plant.products) + 1),  # as rows of cleaning
            last_end=free_since,
            completion_weight=float(share * self._completion_weight),
        )

    def searched(self, plan: IntArray, samples: Samples, effort: float) -> Verdict:
        shop, waiting = self._shop, (self.known.tasks["status"] == WAITING).sum()
        if samples.in_use:  # Scenarios show the risk that safe ends only guess at.
            shop, temperatures, fault_cost = shop._replace(has_safe_ends=False), IN_SCENARIOS, 1e4
            effort *= min(SCENARIO_EFFORT_PER_ORDER * waiting, MOST_SCENARIO_EFFORT)
        else:
            temperatures, fault_cost = AT_MEAN_TIMES, 1e3
            effort *= min(EFFORT_PER_ORDER * waiting, MOST_EFFORT)
        tours, best, work = plan[None].copy(), plan[None].copy(), self._work_for(len(samples.sunk))
        self._walker["best_faults"], share = np.inf, int(effort / len(temperatures))
        for temperature in temperatures if effort else (1.0,):
            settings = AnnealingSettings(
                temperature=temperature * self._typical_cost,
                softness=0.3 * shop.typical_duration,
                fault_cost=fault_cost * self._typical_cost,
                focus=FOCUS,
            )
            anneal(shop, samples, work, settings, share, self._walker, tours, best)
        faults, cost = self._walker["best_faults"][0], self._walker["best_cost"][0]
        return Verdict(best[0], (round(faults, 9),), cost, work.costs.copy())

    def scenarios_from_now(self, followed: IntArray | None = None) -> tuple[Samples, Samples]:
        assert self._record
        to_search, to_judge = self._record.scenarios(next(self._turns))
        self._shop.jobs["due"] = to_search.due.mean(axis=1)
        self._shop = self._shop._replace(last_end=to_search.last_end.mean(axis=1, dtype=float))
        if followed is not None and self._plant.rules.deadlines:
            self._allow_risks_of(followed, to_judge)
        return to_search, to_judge

    def best_opening(self, present: Verdict, samples: Samples, effort: float = 1.0) -> Verdict:
        """The last word on what the free units take now, as `shared_queues.py` describes."""
        tour = better_opening(self._shop, self.known, samples, present.plan, effort)
        found = present if tour is None else self.searched(tour, samples, effort=0)
        return found if found.faults <= present.faults else present

    def _allow_risks_of(self, plan: IntArray, samples: Samples) -> None:
        """A change may run only half the risk to a deadline that the plant allows. But the present
        plan may keep its own, as the first plan may use all that is allowed."""
        self.searched(plan, samples, effort=0)
        plant, work = self._plant, self._work_for(TO_JUDGE)
        least, most = misses_when_reacting(plant), misses_allowed(plant)
        for unit, sequence in enumerate(sequences_of(plan, self.orders)):
            for order in plant.rules.deadlines.keys() & sequence:
                on_clock = np.interp(plant.rules.deadlines[order], *pool_of(plant).clocks[unit])
                misses = np.mean(work.worked[work.checkpoint_of[order]] > on_clock)
                samples.promises["misses"][order] = np.clip(misses + 1e-9, least, most)
