"""Solving a Pyomo model with HiGHS, the same way on every machine."""

import io
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from batchsched.planner.problem import Sequences


@dataclass(frozen=True)
class Solution:
    """Costs are in steps. Without sequences, the cost is infinite."""

    sequences: Sequences | None
    cost: float
    bound: float  # infinite if there is proved to be no schedule

    @property
    def gap(self) -> float:
        """By how much of its cost the solution may miss the optimum."""
        if self.sequences is None:
            return 1.0
        return max(self.cost - self.bound - 1e-6, 0) / self.cost if self.cost else 0.0


def solve(model: Any, time_limit: float | None = None, warm: bool = False) -> tuple[bool, float]:
    """Whether a solution was found and loaded into the model, and the lower bound."""
    solver = Highs()
    solver.config.load_solution, solver.config.warmstart = False, warm
    solver.config.time_limit, solver.config.mip_gap = time_limit, 0.0
    solver.highs_options = {"output_flag": False}
    # Pyomo deadlocks if stdout and stderr are one stream.
    with _passing_on_ctrl_c(), redirect_stdout(io.StringIO()):
        results = solver.solve(model)
    if results.termination_condition in (
        TerminationCondition.infeasible,
        TerminationCondition.infeasibleOrUnbounded,
    ):
        return False, float("inf")
    found = results.best_feasible_objective is not None
    if found:
        results.solution_loader.load_vars()
    return found, max(results.best_objective_bound or 0.0, 0.0)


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
