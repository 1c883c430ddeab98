"""The MILP as a scheduler: solved at nominal values, and again as the plant reveals itself."""

import numpy as np

from batchsched.dispatch.due_dates import edd
from batchsched.milp.columns import Columns, is_small
from batchsched.milp.highs import Solution
from batchsched.milp.precedence import check_size, solve_precedence
from batchsched.milp.selection import solve_selection
from batchsched.planner.problem import Problem, Sequences
from batchsched.planner.schedule import Schedule, next_in_sequence
from batchsched.plant import Plant
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Observation, simulate
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched.timing.plain import start_of


class Milp:
    """A scheduler for one plant. It solves the nominal problem as it is made.

    On a small plant, `resolves` is true: it solves again whenever its plan stops being
    optimal. On a larger one that would take hours, so it keeps to its first plan.

    Parameters
    ----------
    time_limit
        Seconds for each solve, or None for no limit.
    """

    def __init__(self, plant: Plant, *, time_limit: float | None = 60) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"The time limit must be more than 0, not {time_limit}.")
        problem, self._time_limit = Problem.nominal(plant), time_limit
        check_size(problem)
        self.resolves = bool(is_small(problem))
        solution = solve_precedence(problem, time_limit, None if self.resolves else _by_edd(plant))
        if self.resolves and solution.gap:
            exact = _solve_small(Columns(problem), time_limit)
            solution = min(exact, solution, key=lambda each: each.gap)
        if solution.sequences is None:
            raise InputError(
                "The MILP proves that every schedule has a forbidden sequence. plan names orders."
                if solution.bound == np.inf
                else "The MILP found no schedule within its time limit. Raise it, or use plan."
            )
        self._plant, self._gaps = plant, [solution.gap]
        self._first_plan = self._plan = solution.sequences
        self._solved: dict[tuple[bytes, ...], Solution] = {}
        self._last_seen: tuple[bytes, ...] = ()
        if not self.resolves:
            self._simulate_all = Schedule(plant, self._plan)._simulate_all

    @property
    def gap(self) -> float:
        """The largest relative gap between cost and bound in any solve so far."""
        return max(self._gaps)

    def __call__(self, observation: Observation) -> IntArray:
        plant, waiting = observation.plant, observation.waiting
        if observation.time == 0:
            if (plant.orders, plant.units) != (self._plant.orders, self._plant.units):
                raise InputError("This Milp was made for another plant.")
            self._plan, self._last_seen = self._first_plan, ()
        if not plant.can_make[waiting][:, observation.free].any():
            return observation.running
        if self.resolves:
            self._keep_optimal(observation)

        # To commit to an order before it can start would only forgo news.
        control = next_in_sequence(self._plan, observation)
        for unit in np.flatnonzero(control != observation.running).tolist():
            last, now = (
                (observation.last_product[unit], observation.last_end[unit]),
                observation.time,
            )
            if start_of(plant, control[unit], unit, *last, now) > now:
                control[unit] = plant.idle
        return control

    def _keep_optimal(self, observation: Observation) -> None:
        waiting = observation.waiting
        overdue = ~observation.free & (observation.last_end <= observation.time)
        last_end = np.where(overdue, observation.time + 1, observation.last_end)
        known = (waiting, observation.due[waiting], observation.last_product, last_end)
        seen = tuple(array.tobytes() for array in known)
        if seen == self._last_seen:
            return
        self._last_seen = seen
        problem = Problem.observed(observation)
        columns = Columns(problem)
        rest = tuple(tuple(order for order in orders if waiting[order]) for orders in self._plan)
        if problem.cost(rest) <= columns.optimum[0] + 1e-9:
            return
        state = (*seen, str(observation.time).encode())
        if state not in self._solved:
            self._solved[state] = _solve_small(columns, self._time_limit)
            self._gaps.append(self._solved[state].gap)
        self._plan = self._solved[state].sequences or self._plan


def _solve_small(columns: Columns, time_limit: float | None) -> Solution:
    return solve_selection(columns.problem, columns.within(columns.optimum[0]), time_limit)


def _by_edd(plant: Plant) -> Sequences | None:
    episode = simulate(plant, edd, nominal_scenario(plant))
    units = range(len(plant.units))
    sequences = tuple(tuple(c.order for c in episode.campaigns if c.unit == u) for u in units)
    return sequences if episode.finished else None
