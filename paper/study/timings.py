"""How long one decision takes, on the very same states, for the policy and for the MILP."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import torch

from batchsched.instances.experiments import experiment_plant, experiment_scenarios
from batchsched.milp.columns import Columns
from batchsched.milp.precedence import solve_precedence
from batchsched.milp.problem import Problem
from batchsched.milp.selection import solve_selection
from batchsched.policy import Policy
from batchsched.simulator import Observation, Simulator

ROUNDS = 3
LONG_ENOUGH = 0.2  # seconds, beyond which a hiccup of the machine hardly shows


def time_decisions(instance: int, policy: Policy, episodes: int, seed: int) -> pd.DataFrame:
    """Seconds for each state of E8, after the first, in which the policy starts a campaign."""
    plant = experiment_plant(instance)
    scenarios = experiment_scenarios(instance, "E8", episodes, seed, "selection")
    states: list[tuple[int, Observation]] = []
    for episode in range(episodes):
        simulator = Simulator(plant, scenarios[episode])
        while not simulator.over:
            control = policy(seen := simulator.observe())
            if seen.time and (control != seen.running).any() and seen.waiting.any():
                states.append((episode, seen))
            simulator.step(control)
    _select(Problem.nominal(plant))  # compiles before the clock starts
    rows = [
        {"instance": instance, "episode": episode} | _typical_times(policy, seen)
        for episode, seen in states
    ]
    return pd.DataFrame(rows)


def _typical_times(policy: Policy, seen: Observation) -> dict[Any, float]:
    rounds = [time_one(policy, seen)]
    if rounds[0]["solver"] < LONG_ENOUGH:
        rounds += [time_one(policy, seen) for _ in range(ROUNDS - 1)]
    return pd.DataFrame(rounds).median().to_dict()


def time_one(policy: Policy, seen: Observation) -> dict[str, float]:
    """The two sides take turns, so that the machine's load falls on both alike.

    The paper times `forward` and `solver`. `rl` adds building the state and rounding, and
    `precedence` and `selection` add building the model.
    """
    times = {"rl": _median_seconds(partial(policy, seen))}
    problem, began = Problem.observed(seen), time.perf_counter()
    times["solver"] = solve_precedence(problem).seconds
    times["precedence"] = time.perf_counter() - began
    centre, half_width = policy._scaling
    state = torch.from_numpy((seen.state() - centre) / half_width)
    times["forward"] = _median_seconds(partial(policy._network, state, policy._memory))
    return times | {"selection": _seconds(partial(_select, problem))}


def _median_seconds(work: Callable[[], Any]) -> float:
    return float(np.median([_seconds(work) for _ in range(9)]))


def _select(problem: Problem) -> None:
    columns = Columns(problem)
    solve_selection(problem, columns.within(columns.optimum[0]))


def _seconds(work: Callable[[], Any]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
