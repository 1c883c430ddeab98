"""Ours: one of several tied optima, by a rule, since each version of HiGHS returns another."""

from dataclasses import replace

from batchsched.milp.columns import Columns
from batchsched.milp.problem import Problem, Sequences


def first_in_dictionary_order(problem: Problem, optimum: float) -> Sequences:
    """Of the schedules that cost `optimum`, the first when each is read unit by unit.

    Orders count as the plant lists them, and a sequence comes before its continuations.
    No uncertain value is looked at.
    """
    allowed, sequences = optimum + 1e-9 * (1 + optimum), []
    for unit in range(len(problem.plant.units)):
        sequence: list[int] = []
        while _least_cost(closed := _without(problem, unit)) > allowed:
            for order in problem.orders[problem.duration[problem.orders, unit] > 0].tolist():
                rest, spent = problem.after(order, unit)
                if spent + _least_cost(rest) <= allowed:
                    break
            problem, allowed = rest, allowed - spent
            sequence.append(order)
        problem = closed
        sequences.append(tuple(sequence))
    return tuple(sequences)


def _without(problem: Problem, unit: int) -> Problem:
    duration = problem.duration.copy()
    duration[:, unit] = 0
    return replace(problem, duration=duration)


def _least_cost(problem: Problem) -> float:
    return Columns(problem).optimum[0]
