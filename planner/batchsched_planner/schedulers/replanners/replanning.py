"""Planning again from the last plan at each piece of news, at a fixed effort."""

import time
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.forecast import forecast_units
from batchsched_planner.engine.known import NO_TASK, WAITING, assign_from_python, known_at_the_start
from batchsched_planner.engine.playing import Decider
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import known_now
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.guard import (
    Guard,
    allows_from_python,
    closed_to_demand_from_python,
    guard_of,
)
from batchsched_planner.schedulers.guarding.reservations import plan_at, up_to_last_hard_time
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, Margins
from batchsched_planner.schedulers.replanners.multi_stage_replanning import MultiStageReplanner
from batchsched_planner.schedulers.replanners.replanning_risk import MOST_ORDERS, RiskCheck
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    WALKER,
    AnnealingSettings,
    Shop,
    new_work,
    no_samples,
    shop_of,
)
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.promise.places import open_places
from batchsched_planner.search.tours import sequences_of, tour_of

FIRST_EFFORT = 5e8  # at most, for the plan of the order book
EFFORT_PER_ORDER = 1500  # for each order that waits, at each piece of news
MOST_EFFORT = 400_000
FEW_ORDERS = 12
FOCUS = 4  # slots of each unit: what comes later will be planned again before it matters
TEMPERATURES = (0.003, 0.05, 0.01, 0.002)  # in typical campaigns, at the mean weight
# A missed hard time delays an order, but a forbidden sequence strands it. So never trade them.
FAULTS_PER_FORBIDDEN = 1e6

UnitQueues = list[list[int]]  # each unit's waiting orders, in turn


@lru_cache(maxsize=4)
def _shop_of_every_order(plant: ExtendedPlant, stretch: float) -> Shop:
    problem = replace(PlanningProblem.of_every_order(plant), duration=_durations(plant, stretch))
    if plant.booked > FEW_ORDERS:  # With fewer, the `RiskCheck` needs no help to find a safe plan.
        problem = problem.with_safe_ends(reacting=True)
    return shop_of(problem)


@lru_cache(maxsize=4)
def _first_plan(plant: ExtendedPlant, stretch: float) -> Sequences:
    return plan_of_the_rest(plant, stretch, Progress())


def plan_of_the_rest(plant: ExtendedPlant, stretch: float, done: Progress) -> Sequences:
    return plan_at(plant, _durations(plant, stretch), FIRST_EFFORT, done)


def _durations(plant: ExtendedPlant, stretch: float) -> FloatArray:
    # Stretched durations would show hard times as lost, although they can be kept.
    return expected_durations(plant) * (1 if plant.rules.has_hard_times else stretch)


def replanner_for(
    plant: ExtendedPlant,
    margins: Margins,
    effort: float,
    first_plan: Sequences | None = None,
    done: Progress | None = None,
) -> Decider:
    """One that plans again at expected times. With `done`, the plan holds just what is left."""
    if plant.rules.is_multi_stage:
        first_plan = first_plan or _first_plan(plant, margins.stretch)
        return MultiStageReplanner(plant, first_plan, margins, effort, done)
    replanner = Replanner(plant, margins, effort, first_plan)
    if done:
        replanner.go_on_from(done)
    return replanner


class PlanFollower(ABC):
    """A `Decider` that follows a plan, and lets `_improved` change it at each piece of news.

    `seconds` counts the search alone, without the Python around it.
    """

    def __init__(
        self, plant: ExtendedPlant, shop: Shop, first_plan: Sequences, margins: Margins
    ) -> None:
        self.packed, self.known = shop.plant, known_at_the_start(shop.plant)
        self.seconds = 0.0
        self._plant, self._stretch = plant, margins.stretch
        self._shop = shop._replace(
            jobs=shop.jobs.copy(),
            faults_per_forbidden=FAULTS_PER_FORBIDDEN,
            end_price=float(margins.end_price * plant.weight.mean()),
            completion_weight=float(margins.completion_weight * plant.weight.mean()),
        )
        self._plan: UnitQueues = [list(sequence) for sequence in first_plan]
        self._unplanned: list[int] = []  # new orders that have no place in the plan yet
        self._heard_of: set[int] = set()  # every new order so far
        self._walker = np.zeros(1, WALKER)
        self._is_stale = margins != NO_MARGINS  # The first plan was made without the prices.

    def go_on_from(self, done: Progress) -> None:
        """Before the first turn. The first plan must hold just the orders that are left."""
        for own, given in zip(self.known, known_now(self._plant, self.packed, done), strict=True):
            if own is not None:
                own[:] = given
        self._is_stale = True

    @abstractmethod
    def _improved(self, plan: UnitQueues) -> UnitQueues:
        """It leaves that plan's faults in `_walker`."""

    def decide(self) -> None:
        known, clock = self.known, self.known.clock[0]
        news = known.news[: clock["task_news"]].tolist()
        new_orders = [o for o in news if o >= self._plant.booked and o not in self._heard_of]
        self._unplanned += new_orders
        self._heard_of.update(new_orders)
        if news or (clock["unit_news"] and self._plant.uncertain):
            self._is_stale = True
        is_idle = (known.units["running"] == NO_TASK) & (known.units["down"] == 0)
        if not (is_idle.any() and (self._unplanned or any(self._plan))):
            return  # News can wait until a unit has a choice.
        if self._is_stale:
            self._plan_again()
        for unit in np.flatnonzero(is_idle).tolist():
            if self._plan[unit]:
                commit_at = self._when_to_commit(unit)
                if commit_at > clock["now"]:
                    clock["wake"] = min(clock["wake"], commit_at)
                else:
                    self._assign(self._plan[unit].pop(0), unit)

    def _assign(self, order: int, unit: int) -> None:
        assign_from_python(self.packed, self.known, order, unit)

    def _when_to_commit(self, unit: int) -> float:
        """To its next order. Any sooner would only forgo news."""
        plant, order, now = self._plant, self._plan[unit][0], self.known.clock["now"][0]
        cleaning = cleaning_time(plant, order, unit, self.known.units["last_product"][unit])
        if cleaning == FORBIDDEN:  # No valid plan was found.
            return np.inf
        if now < plant.rules.demand_until and self._would_strand_new_orders(unit):
            return plant.rules.demand_until
        ready = max(plant.release[order] - cleaning, plant.unit_release[unit], now)
        return float(max(ready, plant.rules.calendar(unit).window_after(ready, 0)[0]))

    def _would_strand_new_orders(self, unit: int) -> bool:
        """By taking its next order. The guard excuses any order that leads up to a hard time."""
        if not self._plant.has_forbidden_sequences:
            return False
        guard, order = self._guard_of(self._plan), self._plan[unit][0]
        return not allows_from_python(self.packed, guard, self.known, order, unit, False)

    def _leaves_less_room(self, plan: UnitQueues) -> bool:
        """For new orders, than the present plan. The search knows nothing of those, and a unit
        with a hard time ahead cannot keep their way open by waiting."""
        plant, rules = self._plant, self._plant.rules
        may_come = self.known.clock["now"][0] < rules.demand_until
        if not (may_come and rules.has_hard_times and plant.has_forbidden_sequences):
            return False
        new, present = (
            closed_to_demand_from_python(self.packed, self._guard_of(each))
            for each in (plan, self._plan)
        )
        return bool(new > present)

    def _guard_of(self, plan: UnitQueues) -> Guard:
        reserved = [order for each in plan for order in up_to_last_hard_time(self._plant, each)]
        return guard_of(self.packed, plan, self.known.units["last_product"], reserved)

    def _plan_again(self) -> None:
        self._update_shop()
        while placed := [order for order in self._unplanned if self._put_in(order)]:
            self._unplanned = [order for order in self._unplanned if order not in placed]
        if any(self._plan):
            improved = self._improved(self._plan)
            if not self._leaves_less_room(improved):
                self._plan = improved
        # An order without a place may get one if the search rearranges the others.
        for order in self._unplanned.copy():
            trial = [sequence.copy() for sequence in self._plan]
            trial[self._shop.units_of[order, 0]].append(order)
            trial = self._improved(trial)
            if self._walker["best_faults"][0] < FAULTS_PER_FORBIDDEN:
                self._plan = trial
                self._unplanned.remove(order)
        self._is_stale = False

    def _update_shop(self) -> None:
        plant, known, jobs = self._plant, self.known, self._shop.jobs
        now, is_busy = known.clock["now"][0], known.units["running"] != NO_TASK
        last_product, free_since = known.units["last_product"], np.empty(len(plant.units))
        forecast_units(self.packed, known, free_since)
        if not plant.rules.calendars:  # Among breaks, a stretch would lengthen those too.
            free_since[is_busy] = now + self._stretch * (free_since[is_busy] - now)

        np.maximum(jobs["earliest"], now, out=jobs["earliest"])
        jobs["due"] = known.tasks["due"]
        for order in self._unplanned:  # A unit that idles has not cleaned for a new order yet.
            cleaning = cleaning_time(plant, order, np.arange(len(plant.units)), last_product)
            clean_at = known.tasks["arrival"][order] + np.where(is_busy, 0, cleaning)
            jobs["earliest"][:, order] = np.maximum(jobs["earliest"][:, order], clean_at)
        rows_of_cleaning = last_product % (len(plant.products) + 1)
        self._shop = self._shop._replace(last_product=rows_of_cleaning, last_end=free_since)

    def _put_in(self, order: int) -> bool:
        """Anywhere that it may stand, fastest unit first. The search then finds its place."""
        due, last_product = self.known.tasks["due"], self.known.units["last_product"]
        for unit in self._shop.units_of[order, : self._shop.unit_count[order]].tolist():
            sequence = self._plan[unit]
            places = open_places(self._plant, unit, last_product[unit], sequence, order)
            if places.size:
                due_sooner = (due[sequence] <= due[order]).sum()
                sequence.insert(places[np.abs(places - due_sooner).argmin()], order)
                return True
        return False


class Replanner(PlanFollower):
    """A `Decider` that replans at expected times."""

    def __init__(
        self,
        plant: ExtendedPlant,
        margins: Margins,
        effort: float,
        first_plan: Sequences | None = None,
    ) -> None:
        shop = _shop_of_every_order(plant, margins.stretch)
        super().__init__(plant, shop, first_plan or _first_plan(plant, margins.stretch), margins)
        self._effort, self._work = effort, new_work(len(plant.orders), len(plant.units), 0)
        checks_risk = has_deadlines_at_risk(plant) and len(plant.orders) <= MOST_ORDERS
        self._risk_check = RiskCheck(plant) if checks_risk else None
        self._is_stale |= checks_risk  # The first plan was made without scenarios.

    def _improved(self, plan: UnitQueues) -> UnitQueues:
        shop, waiting = self._shop, (self.known.tasks["status"] == WAITING).sum()
        effort = self._effort * min(EFFORT_PER_ORDER * waiting, MOST_EFFORT) / len(TEMPERATURES)
        typical_cost = shop.typical_duration * (self._plant.weight.mean() or 1)
        tour = tour_of(plan)[None]
        best, self._walker["best_faults"] = tour.copy(), np.inf
        began = time.perf_counter()
        for temperature in TEMPERATURES:
            settings = AnnealingSettings(
                temperature=temperature * typical_cost,
                softness=0.3 * shop.typical_duration,
                fault_cost=1e3 * typical_cost,
                focus=FOCUS,
            )
            anneal(shop, no_samples(), self._work, settings, int(effort), self._walker, tour, best)
        if self._risk_check and np.isfinite(self.packed.tasks["deadline"][tour[tour >= 0]]).any():
            best[0] = self._risk_check.mended(shop, self.known.tasks["due"], best[0], typical_cost)
        self.seconds += time.perf_counter() - began
        return [list(each) for each in sequences_of(best[0], np.arange(len(self._plant.orders)))]
