"""An exact reformulation for small problems: pick one sequence for each unit."""

import numpy as np
import pyomo.environ as pyo

from batchsched.milp.columns import Column
from batchsched.milp.highs import Deadline, OutOfTime, Solution, solve, turn_to_solve
from batchsched.milp.problem import Problem


def solve_selection(
    problem: Problem, columns: list[Column], time_limit: float | None = None
) -> Solution:
    with turn_to_solve(time_limit) as deadline:
        try:
            return _solve(problem, columns, deadline)
        except OutOfTime:
            return Solution(None, np.inf, 0.0)


def _solve(problem: Problem, columns: list[Column], deadline: Deadline) -> Solution:
    model = pyo.ConcreteModel()
    model.picked = pyo.Var(range(len(columns)), domain=pyo.Binary)
    model.makespan = pyo.Var(domain=pyo.NonNegativeReals)
    model.rules = pyo.ConstraintList()
    pairs = list(zip(columns, model.picked.values(), strict=True))
    for unit in range(len(problem.plant.units)):
        model.rules.add(sum(x for column, x in pairs if column.unit == unit) == 1)
        model.rules.add(model.makespan >= sum(c.end * x for c, x in pairs if c.unit == unit))
    for order in problem.orders.tolist():
        if not (holders := [x for column, x in pairs if order in column.orders]):
            return Solution(None, np.inf, np.inf)
        model.rules.add(sum(holders) == 1)
    tardiness = sum(column.tardiness * x for column, x in pairs)
    model.cost = pyo.Objective(expr=problem.plant.makespan_weight * model.makespan + tardiness)

    found, bound, _ = solve(model, deadline)
    if not found:
        return Solution(None, np.inf, bound)
    sequences = tuple(column.orders for column, x in pairs if x.value > 0.5)
    return Solution(sequences, problem.cost(sequences), bound)
