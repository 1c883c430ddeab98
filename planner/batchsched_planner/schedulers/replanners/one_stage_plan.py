"""A plan of one stage, as it is followed: a queue of waiting orders for each unit."""

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time
from batchsched_planner.engine.known import assign_from_python
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding import chains
from batchsched_planner.schedulers.guarding.guard import Guard, allows_from_python
from batchsched_planner.schedulers.guarding.reservations import reserved_in
from batchsched_planner.schedulers.replanners.follower import Judge
from batchsched_planner.schedulers.replanners.kernel import Verdict
from batchsched_planner.schedulers.replanners.one_stage_search import (
    FAULTS_PER_FORBIDDEN,
    OneStageSearch,
)
from batchsched_planner.search.annealing.tours import sequences_of, tour_of
from batchsched_planner.search.promise.places import open_places

UnitQueues = list[list[int]]


class OneStagePlan:
    """A `FollowedPlan`."""

    patience = 0

    def __init__(self, plant: ExtendedPlant, search: OneStageSearch, first_plan: Sequences) -> None:
        self.search, self.packed, self.known = search, search.packed, search.known
        self._plant = plant
        self._plan: UnitQueues = [list(sequence) for sequence in first_plan]
        self._unplanned: list[int] = []  # new orders that have no place in the plan yet

    def hear_news(self) -> bool:
        self.search.note_runs()
        news = self.known.news[: self.known.clock["task_news"][0]].tolist()
        self._unplanned += [order for order in news if order >= self._plant.booked]
        return bool(news)

    def revise(self, judge: Judge) -> None:
        self.search.catch_up(self._unplanned)
        while placed := [order for order in self._unplanned if self._put_in(order)]:
            self._unplanned = [order for order in self._unplanned if order not in placed]
        if any(self._plan):
            improved = self._queues_of(judge(tour_of(self._plan)))
            if not self._leaves_less_room(improved):
                self._plan = improved
        # An order without a place may get one if the search rearranges the others.
        for order in self._unplanned.copy():
            trial = [sequence.copy() for sequence in self._plan]
            trial[self.search.fastest_units(order)[0]].append(order)
            found = judge(tour_of(trial))
            if found.faults[0] < FAULTS_PER_FORBIDDEN:
                self._plan = self._queues_of(found)
                self._unplanned.remove(order)

    def start_next_tasks(self) -> None:
        clock = self.known.clock[0]
        for unit in np.flatnonzero(self.known.can_choose()).tolist():
            if self._plan[unit]:
                commit_at = self._when_to_commit(unit)
                if commit_at > clock["now"]:
                    clock["wake"] = min(clock["wake"], commit_at)
                else:
                    assign_from_python(self.packed, self.known, self._plan[unit].pop(0), unit)
        self.search.note_runs()

    def _queues_of(self, found: Verdict) -> UnitQueues:
        return [list(each) for each in sequences_of(found.plan, self.search.orders)]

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
        guard, order = Guard(self._chains_of(self._plan)), self._plan[unit][0]
        return not allows_from_python(self.packed, guard, self.known, order, unit, False)

    def _leaves_less_room(self, plan: UnitQueues) -> bool:
        """For new orders, than the present plan. The search knows nothing of those, and a unit
        with a hard time ahead cannot keep their way open by waiting."""
        plant, rules = self._plant, self._plant.rules
        may_come = self.known.clock["now"][0] < rules.demand_until
        if not (may_come and rules.has_hard_times and plant.has_forbidden_sequences):
            return False
        new, present = (
            chains.closed_to_demand_from_python(self.packed, self._chains_of(each))
            for each in (plan, self._plan)
        )
        return bool(new > present)

    def _chains_of(self, plan: UnitQueues) -> chains.Chains:
        last_product = self.known.units["last_product"]
        return chains.chains_of(self.packed, plan, last_product, reserved_in(self._plant, plan))

    def _put_in(self, order: int) -> bool:
        """Anywhere that it may stand, fastest unit first. The search then finds its place."""
        due, last_product = self.known.tasks["due"], self.known.units["last_product"]
        for unit in self.search.fastest_units(order):
            sequence = self._plan[unit]
            places = open_places(self._plant, unit, last_product[unit], sequence, order)
            if places.size:
                due_sooner = (due[sequence] <= due[order]).sum()
                sequence.insert(places[np.abs(places - due_sooner).argmin()], order)
                return True
        return False
