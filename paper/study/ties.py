"""The schedules that tie for the nominal optimum, and how differently they fare."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import experiment_plant, experiment_scenarios
from batchsched.milp.columns import Columns
from batchsched.milp.online import Milp
from batchsched.milp.problem import Problem, Sequences
from batchsched.milp.sequences import FixedSequences
from batchsched.simulator import Scheduler
from paper.study.records import Record, record


def tied_optima(problem: Problem) -> list[Sequences]:
    """By enumeration, which only the optimum's cost prunes."""
    plant, optimum = problem.plant, Columns(problem).optimum[0] + 1e-9
    units = range(len(plant.units))
    by_set: list[dict[frozenset[int], list[tuple[int, ...]]]] = [defaultdict(list) for _ in units]

    def extend(unit: int, sequence: tuple[int, ...]) -> None:
        if problem.cost(tuple(sequence if u == unit else () for u in units)) <= optimum:
            by_set[unit][frozenset(sequence)].append(sequence)
            for order in np.flatnonzero(plant.can_make[:, unit]).tolist():
                if order not in sequence:
                    extend(unit, (*sequence, order))

    def covers(unit: int, left: frozenset[int]) -> Iterator[Sequences]:
        if unit == len(units):
            yield from [] if left else [()]
            return
        for orders, sequences in by_set[unit].items():
            if orders <= left:
                rests = list(covers(unit + 1, left - orders))
                yield from ((sequence, *rest) for sequence, rest in product(sequences, rests))

    for unit in units:
        extend(unit, ())
    everything = frozenset(problem.orders.tolist())
    return sorted(each for each in covers(0, everything) if problem.cost(each) <= optimum)


def run_ties(
    experiment: str, selection_count: int, test_count: int, seed: int, spread: float | None = None
) -> list[Record]:
    """On instance 1: each tie as a fixed plan, and as the online MILP's first plan.

    They are numbered from the best to the worst on the selection scenarios.
    """
    plant = experiment_plant(1, experiment, spread)
    ties = tied_optima(Problem.nominal(plant))
    selection = experiment_scenarios(1, experiment, selection_count, seed, "selection", spread)
    test = experiment_scenarios(1, experiment, test_count, seed, spread=spread)
    ties.sort(key=lambda tie: evaluate(plant, FixedSequences(tie), selection).mean)
    milp, records = Milp(plant, time_limit=None), []
    for number, tie in enumerate(ties):
        milp._first_plan = tie
        schedulers: dict[str, Scheduler] = {"fixed": FixedSequences(tie), "milp": milp}
        for method, scheduler in schedulers.items():
            records.append(
                record(1, experiment, method, evaluate(plant, scheduler, test), tie=number)
            )
    return records
