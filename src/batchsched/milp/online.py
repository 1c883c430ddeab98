"""The MILP as a scheduler: solved at nominal values, and again as the plant reveals itself."""

import threading
import time
from collections.abc import Iterator

import numpy as np

from batchsched.earliest_due_date import edd
from batchsched.evaluation import step_by_step
from batchsched.milp.columns import Columns, is_small
from batchsched.milp.highs import Solution
from batchsched.milp.precedence import check_size, solve_precedence
from batchsched.milp.problem import Problem, Sequences
from batchsched.milp.selection import solve_selection
from batchsched.milp.sequences import FixedSequences, next_in_sequence
from batchsched.milp.tie_break import first_in_dictionary_order
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import Observation, Outcomes, simulate, start_of
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError


class Milp:
    """A scheduler for one plant. It solves the nominal problem as it is made.

    On a small plant, `resolves` is true: it solves again whenever its plan stops being
    optimal. On a larger one that would take hours, so it keeps to its first plan.
    On a small plant, the first of tied optima in dictionary order is taken.

    Parameters
    ----------
    time_limit
        Seconds for each solve, building the model included, or None for no limit.
    """

    def __init__(self, plant: Plant, *, time_limit: float | None = 60) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"The time limit must be more than 0, not {time_limit}.")
        plant.require_the_papers_rules("milp")
        problem, self._time_limit = Problem.nominal(plant), time_limit
        check_size(problem)
        self.resolves = bool(is_small(problem))
        solution = (_solve_small if self.resolves else _solve_large)(problem, time_limit)
        if solution.sequences is None:
            raise InputError(
                "The MILP proves that every schedule has a forbidden sequence. plan names orders."
                if solution.bound == np.inf
                else "The MILP found no schedule within its time limit. Raise it, or use plan."
            )
        self._plant, self._gap = plant, solution.gap
        self._first_plan = solution.sequences
        self._solved: dict[tuple[bytes, ...], Solution] = {}
        # Each thread has an episode of its own: its plan, and the state it was checked in.
        self._episodes: dict[int, tuple[Sequences, tuple[bytes, ...]]] = {}

    @property
    def gap(self) -> float:
        """The largest relative gap between cost and bound in any solve so far."""
        return self._gap

    def __call__(self, observation: Observation) -> IntArray:
        plant, waiting, thread = observation.plant, observation.waiting, threading.get_ident()
        if observation.time == 0 or thread not in self._episodes:
            self._require_fit(plant)
            self._episodes[thread] = self._first_plan, ()
        if not plant.can_make[waiting][:, observation.free].any():
            return observation.running
        if self.resolves:
            self._episodes[thread] = self._kept_optimal(observation, *self._episodes[thread])

        # To commit to an order before it can start would only forgo news.
        control = next_in_sequence(self._episodes[thread][0], observation)
        for unit in np.flatnonzero(control != observation.running).tolist():
            before = observation.last_product[unit], observation.last_end[unit]
            if start_of(plant, control[unit], unit, *before, observation.time) > observation.time:
                control[unit] = plant.idle
        return control

    def run_episodes(self, plant: Plant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`. A plan that is never solved again is timed in all scenarios at once."""
        self._require_fit(plant)
        if self.resolves:
            return step_by_step(plant, self, scenarios)
        has_recipes = all(
            plant.can_make[list(orders), unit].all() for unit, orders in enumerate(self._first_plan)
        )
        if not has_recipes or Problem.nominal(plant).cost(self._first_plan) == np.inf:
            raise InputError("This Milp was made for a plant with other recipes or sequences.")
        return FixedSequences(self._first_plan).run_episodes(plant, scenarios)

    def _require_fit(self, plant: Plant) -> None:
        if (plant.orders, plant.units) != (self._plant.orders, self._plant.units):
            raise InputError("This Milp was made for another plant.")
        plant.require_the_papers_rules("milp")

    def rests_until(self, observation: Observation) -> float:
        has_choice = observation.plant.can_make[observation.waiting][:, observation.free].any()
        return 0 if has_choice else np.inf

    def _kept_optimal(
        self, observation: Observation, plan: Sequences, last_seen: tuple[bytes, ...]
    ) -> tuple[Sequences, tuple[bytes, ...]]:
        waiting = observation.waiting
        overdue = ~observation.free & (observation.last_end <= observation.time)
        last_end = np.where(overdue, observation.time + 1, observation.last_end)
        known = (waiting, observation.due[waiting], observation.last_product, last_end)
        seen = tuple(array.tobytes() for array in known)
        if seen == last_seen:
            return plan, seen
        problem = Problem.observed(observation)
        columns = Columns(problem)
        rest = tuple(tuple(order for order in orders if waiting[order]) for orders in plan)
        if problem.cost(rest) <= columns.optimum[0] + 1e-9:
            return plan, seen
        state = (*seen, str(observation.time).encode())
        if state not in self._solved:
            found = solve_selection(problem, columns.within(columns.optimum[0]), self._time_limit)
            self._solved[state] = _with_tie_broken(problem, found)
        return self._solved[state].sequences or plan, seen


def _solve_small(problem: Problem, time_limit: float | None) -> Solution:
    return _with_tie_broken(problem, solve_precedence(problem, time_limit))


def _with_tie_broken(problem: Problem, found: Solution) -> Solution:
    """Where HiGHS ran out of time, the enumeration gives the optimal cost."""
    cost = Columns(problem).optimum[0] if found.gap else found.cost
    if cost == np.inf:
        return Solution(None, cost, cost)
    return Solution(first_in_dictionary_order(problem, cost), cost, cost)


def _solve_large(problem: Problem, time_limit: float | None) -> Solution:
    """From the schedule by earliest due date, if that finishes."""
    plant, began = problem.plant, time.perf_counter()
    episode = simulate(plant, edd, nominal_scenario(plant))
    units = range(len(plant.units))
    start = tuple(tuple(c.order for c in episode.campaigns if c.unit == u) for u in units)
    left = time_limit and max(time_limit - (time.perf_counter() - began), 1e-9)
    return solve_precedence(problem, left, start if episode.finished else None)
