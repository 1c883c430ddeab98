"""A plan in many scenarios, with the new order on any route through it.

A task put in anywhere may move all others, so the whole plan is timed again. At nominal times the
results are the engine's. In scenarios they are close to it: a campaign's time, with its repairs,
is spread evenly over its batches, and orders that may yet come are left out.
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
from batchsched_planner.search.promise.places import Route, new_tasks


class RouteTimes(NamedTuple):
    """In steps. They are 0 for a task outside the plan, and infinite for one in a circle."""

    starts: FloatArray  # (S, N) of planned tasks
    completion: FloatArray  # (S, N)
    cleaning: FloatArray  # (S,) with the washes, for all planned tasks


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
        self._reported = ends + progress.waits_after(plant)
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

        self._listed = np.array([task for each in plan.sequences for task in each], np.int64)
        self._first_of = np.cumsum([0, *map(len, plan.sequences)]).tolist()
        for unit, sequence in enumerate(plan.sequences):
            self._timer.unit_of[list(sequence)] = unit

    def with_route(self, route: Route) -> RouteTimes:
        """The route may stop short of the order's last stages, or be empty."""
        listed = self._listed
        in_turn = sorted(zip(route, self._new, strict=False), reverse=True)
        for (unit, position), task in in_turn:  # From the back, so that no place shifts.
            at = self._first_of[unit] + position
            listed = np.concatenate([listed[:at], [task], listed[at:]])
            self._timer.unit_of[task] = unit
        completion = self._reported.copy()
        times = RouteTimes(np.zeros_like(completion), completion, np.zeros(len(completion)))
        _time_each(self._packed, self._origin, self._draws, listed, self._timer, times)
        return times


@hot
def _time_each(
    plant: PackedPlant,
    origin: RunState,
    draws: _RouteDraws,
    listed: IntArray,
    timer: Timer,
    times: RouteTimes,
) -> None:
    for scenario in range(len(times.cleaning)):
        batch_times = draws.batch_times[scenario]
        for task in listed:
            timer.batch_time[task] = batch_times[draws.campaign[task, timer.unit_of[task]]]
        for unit in range(len(origin.runs)):
            run = origin.runs[unit]
            if run.phase == ENDING:
                run.time = draws.last_ends[scenario, unit]
            elif run.phase != FREE:
                timer.batch_time[run.task] = batch_times[draws.campaign[run.task, unit]]
        times.cleaning[scenario] = time_plan(plant, origin, draws.now, listed, timer)[0]
        for task in listed:
            times.starts[scenario, task] = timer.start[task]
            times.completion[scenario, task] = timer.completion[task]
        for unit in range(len(origin.runs)):
            if origin.runs[unit].phase != FREE:
                held = origin.runs[unit].task
                times.completion[scenario, held] = timer.completion[held]
