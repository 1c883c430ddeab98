"""What has run and is running in one episode on one stage, from which the rest is drawn.

Times are counted on each unit's own clock, which stands still during a break.
"""

import numpy as np

from batchsched.scenarios import Scenarios, generator
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.timing import nominal_run, true_run, worked
from batchsched_planner.model.packed import PackedPlant, windows_of
from batchsched_planner.schedulers.replanners.conditional_scenarios import TO_JUDGE, ScenarioPool
from batchsched_planner.search.annealing.memory import Samples


class RunRecord:
    """Its own random numbers are the same in every episode, so that results repeat."""

    def __init__(
        self, pool: ScenarioPool, packed: PackedPlant, known: Known, done: Progress | None
    ) -> None:
        self._plant, self._pool, self._packed, self._known = pool.plant, pool, packed, known
        self._rng = generator(0, "search", part=1)
        self._ends = np.zeros((len(known.units), TO_JUDGE))  # if no more time is lost
        self._was_down, self._last_noted = np.zeros(len(known.units), bool), 0.0
        self._task = known.units["running"].copy()  # as last noted
        self._ended_at = np.full(len(known.tasks), -np.inf)
        if done:
            self._take_in(done)

    def _take_in(self, done: Progress) -> None:
        drawn = self._pool.scenarios  # without its breakdowns, which are drawn as they are needed
        ends = done.ends(self._plant, Scenarios(drawn.batch_times, drawn.due))
        for order in set(done.orders).difference(self._task.tolist()):
            self._ended_at[order] = ends[0, order]
        for unit in np.flatnonzero(self._task != NO_TASK).tolist():
            self._ends[unit] = np.interp(ends[:, self._task[unit]], *self._pool.clocks[unit])

    def note(self) -> None:
        """The tasks that have just ended or begun, and the working time lost to breakdowns."""
        known, pool = self._known, self._pool
        now, running = known.clock["now"][0], known.units["running"]
        for unit in np.flatnonzero(self._was_down).tolist():
            since, until = np.interp([self._last_noted, now], *pool.clocks[unit])
            self._ends[unit] += until - since
        for unit in np.flatnonzero(self._task != running).tolist():
            if running[unit] == NO_TASK:
                self._ended_at[self._task[unit]] = now
            else:
                _draw_ends(self._packed, known, unit, pool.batch_times, self._ends[unit])
        self._task[:], self._was_down, self._last_noted = running, known.units["down"] != 0, now

    def scenarios(self, turn: int) -> tuple[Samples, Samples]:
        """As `ScenarioPool.going_on` gives them."""
        units = range(len(self._plant.units))
        free = np.array([self._by_calendar(unit, self._free_on_clock(unit)) for unit in units])
        due, weight = self._pool.due_dates(self._known), self._plant.weight
        running = self._task[busy := self._task != NO_TASK]
        sunk = (weight[running, None] * np.maximum(free[busy] - due[running], 0)).sum(axis=0)
        sunk += (weight * np.maximum(self._ended_at - self._known.tasks["due"], 0)).sum()
        return self._pool.going_on(turn, free, due, sunk)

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
