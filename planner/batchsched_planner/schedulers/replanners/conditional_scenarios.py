"""Training scenarios that go on from the present, given all that has been revealed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.known import Known
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import (
    has_deadlines_at_risk,
    misses_when_reacting,
    working_time,
)
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import Samples
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled
from batchsched_planner.search.samples.stratified import stratified_scenarios

SETS_TO_SEARCH = 4  # Searches use them in turn, so that a plan is not overfitted to one.
TO_SEARCH = 64  # scenarios in each of those sets
TO_SEARCH_WITH_DEADLINES = 128  # Misses are rare, so it takes more to see them.
TO_JUDGE = 512  # scenarios that no search sees, in which plans are compared
TO_JUDGE_AMONG_CREWS = 256  # With crews or breaks, multi-stage work takes far longer to time.
FEWEST_TO_JUDGE = 64  # for such work, if it has no deadlines and over MANY_TASKS
MANY_TASKS = 60


class ScenarioPool(NamedTuple):
    """What all episodes on a plant share. It has every order that may come."""

    plant: ExtendedPlant
    to_search: tuple[Samples, ...]
    to_judge: Samples
    scenarios: Scenarios  # those of `to_judge`
    batch_times: IntArray  # theirs, as compiled code takes them
    confirmed: IntArray  # (S, N) when their due dates are
    clocks: tuple[tuple[FloatArray, FloatArray], ...]  # each unit's `working_time`

    def due_dates(self, known: Known) -> FloatArray:
        """(N, S) those that are still possible."""
        plant, drawn, count = self.plant, self.scenarios.due, len(self.scenarios)
        due = np.repeat(known.tasks["due"][:, None], count, axis=1)
        if plant.uncertain_due_dates:
            now = known.clock["now"][0]
            for order in np.flatnonzero((known.tasks["due"] == plant.due)[: plant.booked]):
                # Nothing has been heard of it: it is not yet confirmed, or has not changed.
                possible = (self.confirmed[:, order] > now) | (drawn[:, order] == plant.due[order])
                if possible.any():
                    due[order] = np.resize(drawn[possible, order], count)
        return due

    def going_on(
        self, turn: int, free: FloatArray, due: FloatArray, sunk: FloatArray
    ) -> tuple[Samples, Samples]:
        """This turn's set to search over, and that to judge in. The units are `free` (U, S) at
        these times, and `sunk` (S,) is the weighted tardiness of what has begun."""
        worked = np.array([np.interp(free[unit], *clock) for unit, clock in enumerate(self.clocks)])
        worked += free.clip(max=0)
        promises = self.to_judge.promises.copy()
        promises["soonest_due"] = due.min(axis=1)
        promises["misses"] = misses_when_reacting(self.plant)

        def from_now(samples: Samples, first: int) -> Samples:
            some = (first + np.arange(len(samples.sunk))) % len(sunk)
            return samples._replace(
                promises=promises,
                due=due.take(some, axis=1).astype(np.float32),
                last_end=free.take(some, axis=1).astype(np.float32),
                worked_by_last_end=worked.take(some, axis=1).astype(np.float32),
                sunk=sunk[some].astype(np.float32),
            )

        to_search = self.to_search[turn % SETS_TO_SEARCH]
        return from_now(to_search, turn * len(to_search.sunk)), from_now(self.to_judge, 0)


@lru_cache(maxsize=4)
def pool_of(plant: ExtendedPlant) -> ScenarioPool:
    problem = PlanningProblem.of_every_order(plant)
    count = TO_SEARCH_WITH_DEADLINES if has_deadlines_at_risk(plant) else TO_SEARCH
    counts = [*[count] * SETS_TO_SEARCH, _count_to_judge(plant)]
    drawn = [stratified_scenarios(plant, count, seed) for seed, count in enumerate(counts, 1)]
    *to_search, to_judge = (
        sampled(problem, Progress(), scenarios, 1.0, seed)[1]
        for seed, scenarios in enumerate(drawn, 1)
    )
    return ScenarioPool(
        plant=plant,
        to_search=tuple(to_search),
        to_judge=to_judge,
        scenarios=drawn[-1],
        batch_times=drawn[-1].batch_times.astype(np.int32),
        confirmed=drawn[-1].confirmation(plant),
        clocks=tuple(working_time(plant, u, 4 * plant.horizon) for u in range(len(plant.units))),
    )


def _count_to_judge(plant: ExtendedPlant) -> int:
    rules = plant.rules
    if not (rules.is_multi_stage and (rules.crews or rules.calendars)):
        return TO_JUDGE
    needs_many = plant.booked <= MANY_TASKS or has_deadlines_at_risk(plant)
    return TO_JUDGE_AMONG_CREWS if needs_many else FEWEST_TO_JUDGE
