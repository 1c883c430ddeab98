"""Training scenarios that go on from the present, given all that has been revealed.

Times are counted on each unit's own clock, which stands still during a break.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios, generator
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.timing import nominal_run, true_run, worked
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk, working_time
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.packed import PackedPlant, windows_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import Samples, Shop, shop_of
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled
from batchsched_planner.search.samples.stratified import stratified_scenarios

SETS_TO_SEARCH = 4  # Searches use them in turn, so that a plan is not overfitted to one.
TO_SEARCH = 64  # scenarios in each of those sets
TO_SEARCH_WITH_DEADLINES = 128  # Misses are rare, so it takes more to see them.
TO_JUDGE = 512  # scenarios that no search sees, in which plans are compared


class ScenarioPool(NamedTuple):
    """What all episodes on a plant share."""

    shop: Shop  # of every order that may come, at mean times
    to_search: tuple[Samples, ...]
    to_judge: Samples
    scenarios: Scenarios  # those of `to_judge`
    batch_times: IntArray  # theirs, as compiled code takes them
    clocks: tuple[tuple[FloatArray, FloatArray], ...]  # each unit's `working_time`


@lru_cache(maxsize=4)
def pool_of(plant: ExtendedPlant) -> ScenarioPool:
    problem = PlanningProblem.of_every_order(plant)
    count = TO_SEARCH_WITH_DEADLINES if has_deadlines_at_risk(plant) else TO_SEARCH
    counts = [*[count] * SETS_TO_SEARCH, TO_JUDGE]
    drawn = [stratified_scenarios(plant, count, seed) for seed, count in enumerate(counts, 1)]
    *to_search, to_judge = (
        sampled(problem, Progress(), scenarios, 1.0, seed)[1]
        for seed, scenarios in enumerate(drawn, 1)
    )
    if not plant.rules.has_hard_times:  # Those must hold at nominal durations.
        problem = replace(problem, duration=expected_durations(plant))
    clocks = tuple(working_time(plant, u, 4 * plant.horizon) for u in range(len(plant.units)))
    batch_times = drawn[-1].batch_times.astype(np.int32)
    return ScenarioPool(
        shop_of(problem), tuple(to_search), to_judge, drawn[-1], batch_times, clocks
    )


class FromNow(NamedTuple):
    """In each of S scenarios."""

    free: FloatArray  # (U, S) when each unit is rid of its task, and mended
    free_on_clock: FloatArray  # (U, S)
    due: FloatArray  # (N, S)
    sunk: FloatArray  # (S,) the weighted tardiness of the tasks that have begun


class EpisodeRecord:
    """What has run and is running in one episode, from which the rest is drawn.

    Its own random numbers are the same in every episode, so that results repeat.
    """

    def __init__(self, plant: ExtendedPlant, known: Known) -> None:
        self._plant, self._known, self._pool = plant, known, pool_of(plant)
        self._rng = generator(0, "search", part=1)
        self._ends = np.zeros((len(plant.units), TO_JUDGE))  # if no more time is lost
        self._was_down, self._last_turn = np.zeros(len(plant.units), bool), 0.0
        self._task = np.full(len(plant.units), NO_TASK)  # as of the last turn
        self._ended_at = np.full(len(plant.orders), -np.inf)
        self._confirmed = self._pool.scenarios.confirmation(plant)

    def go_on_from(self, done: Progress) -> None:
        """Take in the work that has begun, once `known` holds it."""
        drawn = self._pool.scenarios  # without its breakdowns, which `draw` adds
        ends = done.ends(self._plant, Scenarios(drawn.batch_times, drawn.due))
        self._task[:], self._last_turn = self._known.units["running"], done.now
        for order in set(done.orders).difference(self._task.tolist()):
            self._ended_at[order] = ends[0, order]
        for unit in np.flatnonzero(self._task != NO_TASK):
            self._ends[unit] = np.interp(ends[:, self._task[unit]], *self._pool.clocks[unit])

    def begin_turn(self) -> None:
        """Note the tasks that have ended, and the working time that breakdowns have cost."""
        now, running = self._known.clock["now"][0], self._known.units["running"]
        self._ended_at[self._task[self._task != running]] = now
        self._task[:] = running
        for unit in np.flatnonzero(self._was_down):
            since, until = np.interp([self._last_turn, now], *self._pool.clocks[unit])
            self._ends[unit] += until - since
        self._was_down, self._last_turn = self._known.units["down"] != 0, now

    def start_task(self, unit: int) -> None:
        """The unit has just been assigned its task."""
        pool, self._task[unit] = self._pool, self._known.units["running"][unit]
        _draw_ends(pool.shop.plant, self._known, unit, pool.batch_times, self._ends[unit])

    def draw(self) -> FromNow:
        units = range(len(self._plant.units))
        on_clock = np.array([self._free_on_clock(unit) for unit in units])
        free = np.array([self._by_calendar(unit, on_clock[unit]) for unit in units])
        due, weight, busy = self._due_dates(), self._plant.weight, self._task != NO_TASK
        running = self._task[busy]
        sunk = (weight[running, None] * np.maximum(free[busy] - due[running], 0)).sum(axis=0)
        sunk += (weight * np.maximum(self._ended_at - self._known.tasks["due"], 0)).sum()
        return FromNow(free, on_clock, due, sunk)

    def _free_on_clock(self, unit: int) -> FloatArray:
        state, clock = self._known.units[unit], self._pool.clocks[unit]
        now = np.interp(self._known.clock["now"][0], *clock)
        mean_up, mean_repair = self._plant.rules.failures.get(unit, (np.inf, 0))
        if state["running"] != NO_TASK:
            possible = self._ends[unit][self._ends[unit] > now]
            ends = np.resize(possible, TO_JUDGE) if len(possible) else np.full(TO_JUDGE, now + 1)
        elif state["down"]:
            ends = np.full(TO_JUDGE, now)
        else:
            return np.full(TO_JUDGE, np.interp(state["last_end"], *clock))
        if not mean_repair:
            return ends
        # A repair has no memory, so one that has begun takes as long as a new one.
        repairs = self._rng.poisson((ends - now) / mean_up) + state["down"]
        return ends + repairs + self._rng.gamma(repairs, mean_repair - 1).round()

    def _by_calendar(self, unit: int, on_clock: FloatArray) -> FloatArray:
        if unit not in self._plant.rules.calendars:
            return on_clock
        edges, worked_by_edge = self._pool.clocks[unit]
        return np.interp(on_clock - 1e-6, worked_by_edge, edges).round()  # before a break

    def _due_dates(self) -> FloatArray:
        plant, tasks = self._plant, self._known.tasks
        due = np.repeat(tasks["due"][:, None], TO_JUDGE, axis=1)
        if plant.uncertain_due_dates:
            now, drawn = self._known.clock["now"][0], self._pool.scenarios.due
            for order in np.flatnonzero((tasks["due"] == plant.due)[: plant.booked]):
                # Nothing has been heard of it: it is not yet confirmed, or has not changed.
                possible = (self._confirmed[:, order] > now) | (drawn[:, order] == plant.due[order])
                if possible.any():
                    due[order] = np.resize(drawn[possible, order], TO_JUDGE)
        return due


@hot
def _draw_ends(
    plant: PackedPlant, known: Known, unit: int, batch_times: IntArray, ends: FloatArray
) -> None:
    """On its clock, of the task that a unit has just been assigned, if it does not break down."""
    state, windows, now = known.units[unit], windows_of(plant, unit), known.clock[0].now
    task = state.running
    ready = nominal_run(plant, task, unit, state.product_before, state.free_since, now)[0]
    for scenario in range(len(ends)):
        mode, times = plant.modes[task, unit], batch_times[scenario]
        ends[scenario] = worked(
            windows, true_run(windows, plant.no_breakdowns, ready, mode, times)[1]
        )
