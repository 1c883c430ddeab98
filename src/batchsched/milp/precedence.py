"""A continuous-time model of immediate precedence, after Cerdá, Henning and Grossmann (1997)."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from batchsched.milp.highs import Deadline, OutOfTime, Solution, solve, turn_to_solve
from batchsched.milp.problem import Problem, Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time, start_of
from batchsched.support.errors import InputError

START = -1  # stands before a unit's first order
MOST_ARCS = 400_000
Arc = tuple[int, int, int]  # the order before, the order after, their unit


def check_size(problem: Problem) -> None:
    if (problem.plant.can_make[problem.orders].sum(axis=0) ** 2).sum() > MOST_ARCS:
        raise InputError(f"The MILP would need over {MOST_ARCS:,} binaries. Use plan instead.")


def solve_precedence(
    problem: Problem, time_limit: float | None = None, start: Sequences | None = None
) -> Solution:
    """Solve to optimality or for `time_limit` seconds, from a valid `start` if there is one."""
    with turn_to_solve(time_limit) as deadline:
        gaps = _gaps(problem)
        if {after for _, after, _ in gaps} != set(problem.orders.tolist()):
            return Solution(None, np.inf, np.inf)
        try:
            model = _model(problem, gaps, deadline)
            if start:
                _set_values(model, problem, start)
            found, bound, seconds = solve(model, deadline, warm=bool(start))
        except OutOfTime:
            found, bound, seconds = False, 0.0, 0.0
    if not found:
        return Solution(start, problem.cost(start) if start else np.inf, bound)

    successor = {(i, u): j for (i, j, u), chosen in model.follows.items() if chosen.value > 0.5}
    sequences = []
    for unit in range(len(problem.plant.units)):
        sequence = [START]
        while (sequence[-1], unit) in successor:
            sequence.append(successor[sequence[-1], unit])
        sequences.append(tuple(sequence[1:]))
    return Solution(tuple(sequences), problem.cost(tuple(sequences)), bound, seconds)


def _gaps(problem: Problem) -> dict[Arc, float]:
    """The cleaning time on each possible arc. From START, the time at which the order begins."""
    plant, gaps = problem.plant, {}
    for unit in range(len(plant.units)):
        orders = problem.orders[plant.can_make[problem.orders, unit]]
        for i in [START, *orders.tolist()]:
            product = problem.last_product[unit] if i == START else plant.product[i]
            gap = cleaning_time(plant, orders, unit, product)
            possible = (gap != FORBIDDEN) & (orders != i)
            if i == START:
                gap = start_of(plant, orders, unit, product, problem.last_end[unit], problem.now)
            for j, time in zip(orders[possible].tolist(), gap[possible].tolist(), strict=True):
                gaps[i, j, unit] = float(time)
    return gaps


def _model(problem: Problem, gaps: dict[Arc, float], deadline: Deadline) -> Any:
    plant, orders, earliest = problem.plant, problem.orders.tolist(), problem.earliest
    duration = problem.duration.tolist()
    groups: list[dict[Any, list[Arc]]] = [defaultdict(list) for _ in range(4)]
    into, out_of, between, on = groups
    for arc in gaps:
        i, j, u = arc
        for group in (into[j, u], out_of[i, u], between[i, j], on[u]):
            group.append(arc)
    arcs_into = {j: [a for u in range(len(plant.units)) for a in into[j, u]] for j in orders}
    # No order need end later than all of a unit's orders would, one after another.
    longest = [
        sum([max([0.0, *(gaps[a] for a in into[j, u] if a[0] != START)]) for j in orders])
        + problem.duration[orders, u].sum()
        + max([earliest[orders, u].max(), *(gaps[arc] for arc in out_of[START, u])])
        for u in range(len(plant.units))
    ]
    latest = {j: float(max(longest[u] for _, _, u in arcs_into[j])) for j in orders}

    deadline.check()
    model = pyo.ConcreteModel()
    model.follows = x = pyo.Var(list(gaps), domain=pyo.Binary)
    model.start = start = pyo.Var(orders, bounds=lambda _, j: (0, latest[j]))
    model.end = end = pyo.Var(orders, bounds=lambda _, j: (0, latest[j]))
    model.tardiness = pyo.Var(orders, domain=pyo.NonNegativeReals)
    model.makespan = pyo.Var(bounds=(max(problem.last_end.max(), 0), None))
    model.rules = pyo.ConstraintList()

    def rule(inequality: Any) -> None:
        deadline.check()
        model.rules.add(inequality)

    for j in orders:
        arcs = arcs_into[j]
        rule(sum(x[arc] for arc in arcs) == 1)  # one predecessor, on one unit
        rule(end[j] == start[j] + sum(duration[j][arc[2]] * x[arc] for arc in arcs))
        soonest = [gaps[arc] if arc[0] == START else earliest[j, arc[2]] for arc in arcs]
        rule(start[j] >= sum(time * x[arc] for time, arc in zip(soonest, arcs, strict=True)))
        rule(model.makespan >= end[j])
        if problem.due[j] < latest[j]:
            rule(model.tardiness[j] >= end[j] - problem.due[j])
    for (i, u), arcs in out_of.items():  # at most one successor, on the same unit
        if arcs:
            present = 1 if i == START else sum(x[arc] for arc in into[i, u])
            rule(sum(x[arc] for arc in arcs) <= present)
    for (i, j), arcs in between.items():  # big-M timing
        if i != START:
            pushed = sum((gaps[arc] + latest[i]) * x[arc] for arc in arcs)
            rule(start[j] >= end[i] - latest[i] + pushed)
    for u, arcs in on.items():  # the load of each unit: implied, but it tightens the relaxation
        rule(model.makespan >= sum((gaps[a] + duration[a[1]][u]) * x[a] for a in arcs))

    tardiness = sum(plant.weight[j] * model.tardiness[j] for j in orders)
    model.cost = pyo.Objective(expr=plant.makespan_weight * model.makespan + tardiness)
    return model


def _set_values(model: Any, problem: Problem, start: Sequences) -> None:
    for variable in model.follows.values():
        variable.value = 0
    model.makespan.value, plant = model.makespan.lb, problem.plant
    for unit, sequence in enumerate(start):
        product, end = problem.last_product[unit], problem.last_end[unit]
        for i, j in pairwise([START, *sequence]):
            begin = float(start_of(plant, j, unit, product, end, problem.now))
            product, end = plant.product[j], begin + float(problem.duration[j, unit])
            model.follows[i, j, unit].value = 1
            model.start[j].value, model.end[j].value = begin, end
            model.tardiness[j].value = float(max(end - problem.due[j], 0))
            model.makespan.value = max(model.makespan.value, end)
