"""Solving a Pyomo model with HiGHS, the same way on every machine."""

import io
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from batchsched.problem import Sequences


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
    with redirect_stdout(io.StringIO()):  # Pyomo deadlocks if stdout and stderr are one stream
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
