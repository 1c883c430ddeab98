"""`train`, as programs call it."""

from collections.abc import Mapping
from typing import Any

from batchsched import training
from batchsched.layers import Widths
from batchsched.scenarios import Scenarios
from batchsched.support.errors import InputError, check_made_by
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import extended


def train(
    plant: ExtendedPlant,
    *,
    policy: str = "network",
    objective: str = "mean",
    beta: float = 0.2,
    cvar_limit: float | None = None,
    full_mask: bool = True,
    population: int | None = None,
    iterations: int | None = None,
    samples: int | None = None,
    scenarios: Scenarios | None = None,
    widths: Widths | None = None,
    swarm: Mapping[str, float] | None = None,
    input_ranges: tuple[float, ...] | None = None,
    penalty_weight: float | None = None,
    compiled: bool = True,
    seed: int = 0,
    progress_bar: bool = False,
) -> training.Training:
    """Train a policy by direct search. Ctrl-C keeps the best so far.

    Parameters
    ----------
    policy
        "network", the paper's, which suits just this plant and about 15 orders. Or "priority",
        which starts from `learned`, suits any size, and outlives the order book.
    objective
        "mean", "cvar" (of the worst fraction `beta`), or "constrained": the mean, with the
        CVaR of the cost held below `cvar_limit`.
    population, iterations, samples
        The budget; `samples` counts the scenarios that each candidate meets. The network has the
        paper's 60, 150 and 50. A priority policy has 20, 60 and fewer samples on a larger plant.
    scenarios
        To train on these, in place of the plant's own uncertainty. The network meets all of them
        in every iteration. A priority policy holds a quarter back to pick its result on, and
        meets a new choice of `samples` of the rest in each iteration.
    full_mask, widths, swarm
        For the network: our mask or the paper's, the widths of its three hidden layers, and
        changes to the swarm's settings, such as `{"inertia": 0.6}`.
    input_ranges, penalty_weight
        For the network: how far each of the five parts of its input swings, by default
        (0.3, 1, 0.1, 0.1, 1), and the price of a step with one order on two units, by default 250.
    compiled
        If false, the network trains and is evaluated in PyTorch on the plain simulator. That is
        thousands of times slower, but follows your edits to `network.py` and `simulator.py`.
    """
    check_made_by("load_plant", ExtendedPlant, plant)
    optional: dict[str, Any] = {
        "population": population,
        "iterations": iterations,
        "samples": samples,
    }
    optional |= {"widths": widths, "swarm": swarm, "scenarios": scenarios}
    optional |= {"input_ranges": input_ranges, "penalty_weight": penalty_weight}
    given = {name: value for name, value in optional.items() if value is not None}
    given |= {"objective": objective, "beta": beta, "cvar_limit": cvar_limit, "seed": seed}
    if policy == "network":
        if isinstance(scenarios, Scenarios) and extended(scenarios).spells(plant).size:
            raise InputError(
                'The paper\'s network cannot take scenarios with breakdowns. Use policy="priority".'
            )
        return training.train(
            plant, **given, full_mask=full_mask, compiled=compiled, progress_bar=progress_bar
        )
    if policy != "priority":
        raise InputError(f'The policy is network or priority, not "{policy}".')
    if not full_mask or "widths" in given or "swarm" in given:
        raise InputError("The paper's mask, widths and the swarm's settings are for the network.")
    if not compiled or "input_ranges" in given or "penalty_weight" in given:
        raise InputError("input_ranges, penalty_weight and compiled are for the network.")
    from batchsched_planner.schedulers.priority.training import train_priority

    return train_priority(plant, **given, progress_bar=progress_bar)
