"""A plan in many scenarios, with the new order on any route through it.

A task put in anywhere may move all that are tied to it, so those are timed again. At nominal times
the results are the engine's. In scenarios they are close to it: a campaign's time, with its
repairs, is spread evenly over its batches, and orders that may yet come are left out.
"""

from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.timer import Timer, new_timer, time_plan
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.run_state import ENDING, FREE, RunState
from batchsched_planner.model.durations import draw_repairs
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.search.promise.places import Route, new_tasks, with_tasks_on

JUDGING = 0.1  # the effort to judge a task's end, where to time it takes 1


class RouteTimes(NamedTuple):
    """In steps. They are 0 for a task outside the plan, and infinite for one in a circle."""

    starts: FloatArray  # (S, N) of planned tasks
    completion: FloatArray  # (S, N)
    cleaning: float  # with the washes, for all planned tasks


class _RouteDraws(NamedTuple):
    batch_times: FloatArray  # (S, campaigns) the mean in each
    campaign: IntArray  # (N, U) its column there
    last_ends: FloatArray  # (S, U) of the reported work
    now: float


class RouteTimer:
    def __init__(
        self, plan: FixedPlan, scenarios: Scenarios, repairs: np.random.Generator | None = None
    ) -> None:
        """With no generator for the `repairs`, nothing breaks down."""
        plant, progress = plan.plant, plan.progress
        ends = progress.ends(plant, progress.future(scenarios))
        last_ends = progress.last_on_units(plant, ends)[1]
        packed = pack(plant, max(progress.now, last_ends.max()))
        self._packed = packed._replace(is_multi_stage=True)  # The timer needs a run state.
        self._origin = known_after(plant, self._packed, progress).run_state
        self._timer, self._new = new_timer(self._origin), new_tasks(plant)

        firsts = plant.first_batch[plant.can_make]
        work = np.add.reduceat(scenarios.batch_times, firsts, axis=1, dtype=np.int64)
        if repairs is not None:
            work += draw_repairs(plant, work + plant.setup[plant.can_make], repairs)
        campaign = plant.can_make.cumsum().reshape(plant.can_make.shape) - 1
        batch_times = np.ascontiguousarray(work / plant.batches[plant.can_make])
        self._draws = _RouteDraws(batch_times, campaign, last_ends, float(progress.now))

        self._sequences = plan.sequences
        for unit, sequence in enumerate(plan.sequences):
            self._timer.unit_of[list(sequence)] = unit
        # Only a wait or a crew passes a delay on to other units. Without those, each is a group.
        self._is_one_group = bool(plant.rules.waits_for or plant.rules.crews)
        units = list(range(len(plant.units)))
        self._groups = [units] if self._is_one_group else [[unit] for unit in units]
        self.effort = plant.booked * (1 / len(self._groups) + JUDGING)  # for a route in a scenario
        starts, completion = np.zeros_like(ends), ends + progress.waits_after(plant)
        self._cleaning = [self._time(group, (), starts, completion) for group in self._groups]
        self.as_it_stands = RouteTimes(starts, completion, sum(self._cleaning))

    def with_route(self, route: Route) -> RouteTimes:
        """The route may stop short of the order's last stages."""
        group, before = 0 if self._is_one_group else route[0].unit, self.as_it_stands
        starts, completion = before.starts.copy(), before.completion.copy()
        added = self._time(self._groups[group], route, starts, completion) - self._cleaning[group]
        return RouteTimes(starts, completion, before.cleaning + added)

    def _time(
        self, units: list[int], route: Route, starts: FloatArray, completion: FloatArray
    ) -> float:
        """Fill in the times of these units' tasks, and return their cleaning."""
        sequences = with_tasks_on(self._sequences, self._new, route)
        listed = np.array([task for unit in units for task in sequences[unit]], np.int64)
        self._timer.unit_of[self._new[: len(route)]] = [place.unit for place in route]
        plan = self._packed, self._origin, self._draws, listed, self._timer
        return float(_time_each(*plan, starts, completion))


@hot
def _time_each(
    plant: PackedPlant,
    origin: RunState,
    draws: _RouteDraws,
    listed: IntArray,
    timer: Timer,
    starts: FloatArray,
    completion: FloatArray,
) -> float:
    cleaning = 0.0
    for scenario in range(len(starts)):
        batch_times = draws.batch_times[scenario]
        for task in listed:
            timer.batch_time[task] = batch_times[draws.campaign[task, timer.unit_of[task]]]
        for unit in range(len(origin.runs)):
            run = origin.runs[unit]
            if run.phase == ENDING:
                run.time = draws.last_ends[scenario, unit]
            elif run.phase != FREE:
                timer.batch_time[run.task] = batch_times[draws.campaign[run.task, unit]]
        cleaning = time_plan(plant, origin, draws.now, listed, timer)[0]
        for task in listed:
            starts[scenario, task] = timer.start[task]
            completion[scenario, task] = timer.completion[task]
        for unit in range(len(origin.runs)):
            if origin.runs[unit].phase != FREE:
                held = origin.runs[unit].task
                completion[scenario, held] = timer.completion[held]
    return cleaning
