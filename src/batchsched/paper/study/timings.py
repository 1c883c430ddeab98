"""How long one decision takes, on the very same states, for the policy and for the MILP."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from batchsched.milp.columns import Columns
from batchsched.milp.precedence import solve_precedence
from batchsched.milp.selection import solve_selection
from batchsched.paper.experiments import paper_plant, paper_scenarios
from batchsched.planner.problem import Problem
from batchsched.policy import Policy
from batchsched.simulator import Observation, Simulator


def time_decisions(instance: int, policy: Policy, episodes: int, seed: int) -> pd.DataFrame:
    """Seconds for each state of E8 in which the policy starts a campaign. Nothing is remembered."""
    plant, rows = paper_plant(instance), []
    scenarios = paper_scenarios(instance, "E8", episodes, seed, "selection")
    states: list[tuple[int, Observation]] = []
    for episode in range(episodes):
        simulator = Simulator(plant, scenarios[episode])
        while not simulator.over:
            control = policy(seen := simulator.observe())
            if (control != seen.running).any() and seen.waiting.any():
                states.append((episode, seen))
            simulator.step(control)
    _select(Problem.nominal(plant))  # compiles before the clock starts
    for episode, seen in states:
        problem = Problem.observed(seen)
        rows.append(
            {
                "instance": instance,
                "episode": episode,
                "rl": np.median([_seconds(partial(policy, seen)) for _ in range(21)]),
                "precedence": _seconds(partial(solve_precedence, problem)),
                "selection": _seconds(partial(_select, problem)),
            }
        )
    return pd.DataFrame(rows)


def _select(problem: Problem) -> None:
    columns = Columns(problem)
    solve_selection(problem, columns.within(columns.optimum[0]))


def _seconds(work: Callable[[], Any]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
