"""Solving a Pyomo model with HiGHS, the same way on every machine."""

import io
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from typing import Any

from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from batchsched.milp.problem import Sequences

_TURN = threading.RLock()


@dataclass(frozen=True)
class Solution:
    """Costs are in steps. Without sequences, the cost is infinite."""

    sequences: Sequences | None
    cost: float
    bound: float  # infinite if there is proved to be no schedule
    seconds: float = field(default=0.0, compare=False)  # in HiGHS itself

    @property
    def gap(self) -> float:
        """By how much of its cost the solution may miss the optimum."""
        if self.sequences is None:
            return 1.0
        return max(self.cost - self.bound - 1e-6, 0) / self.cost if self.cost else 0.0


class OutOfTime(Exception):
    """The time limit ran out before the model was built."""


class Deadline:
    """The end of a time limit, which covers building a model as well as solving it."""

    def __init__(self, seconds: float | None) -> None:
        self._end = time.perf_counter() + (seconds or math.inf)

    def check(self) -> float:
        """The seconds that are left."""
        if (left := self._end - time.perf_counter()) <= 0:
            raise OutOfTime
        return left


@contextmanager
def turn_to_solve(time_limit: float | None) -> Iterator[Deadline]:
    """Pyomo redirects the whole process's output, so threads take turns. Waiting is free."""
    with _TURN:
        yield Deadline(time_limit)


def solve(model: Any, deadline: Deadline, warm: bool = False) -> tuple[bool, float, float]:
    """Whether a solution was found and loaded into the model, the bound, and HiGHS's seconds."""
    solver = Highs()
    solver.config.load_solution, solver.config.warmstart = False, warm
    solver.config.mip_gap, solver.highs_options = 0.0, {"output_flag": False}
    # Pyomo deadlocks if stdout and stderr are one stream.
    with _passing_on_ctrl_c(), redirect_stdout(io.StringIO()):
        _hand_over(model, solver, deadline)
        solver.config.time_limit = min(deadline.check(), 1e9)
        results = solver.solve(model, timer := HierarchicalTimer())
    seconds = timer.get_total_time("optimize")
    if results.termination_condition in (
        TerminationCondition.infeasible,
        TerminationCondition.infeasibleOrUnbounded,
    ):
        return False, float("inf"), seconds
    found = results.best_feasible_objective is not None
    if found:
        results.solution_loader.load_vars()
    return found, max(results.best_objective_bound or 0.0, 0.0), seconds


def _hand_over(model: Any, solver: Any, deadline: Deadline) -> None:
    """A few rules at a time, since on a large plant this takes longer than to build them."""
    model.rules.deactivate()
    solver.set_instance(model)
    rules = list(model.rules.values())
    for first in range(0, len(rules), 50):
        deadline.check()
        solver.add_constraints(rules[first : first + 50])
    for check in solver.update_config:  # nothing changes before the solve
        if check.startswith(("check_", "update_")):
            solver.update_config[check] = False


@contextmanager
def _passing_on_ctrl_c() -> Iterator[None]:
    """HiGHS swallows the KeyboardInterrupt, and returns as if its time had run out."""
    pressed = []

    def note(*_: object) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    ours = threading.current_thread() is threading.main_thread()
    ours &= signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
