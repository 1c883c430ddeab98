"""A trained policy: the network's weights, and rounding to the nearest feasible control."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from batchsched.evaluation import step_by_step
from batchsched.layers import INPUT_RANGES, WIDTHS, Widths, input_scaling
from batchsched.masks import Turns
from batchsched.plant import Plant
from batchsched.policy_file import StoredNetwork, network_from, write_network
from batchsched.rollouts.trained_on import PlantRecord
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation, Outcomes
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError


class Policy:
    """A scheduler that decides with the paper's network. Get one from `train` or `load_policy`.

    `evaluate` runs it compiled, unless `compiled` is false. Calling it one step at a time needs
    PyTorch.
    """

    def __init__(
        self,
        weights: FloatArray,
        full_mask: bool,
        scaling: tuple[FloatArray, FloatArray],
        trained_on: PlantRecord,
        widths: Widths = WIDTHS,
        compiled: bool = True,
    ) -> None:
        self.weights, self.full_mask, self.widths = weights, full_mask, widths
        self.compiled = compiled
        self._scaling, self._trained_on = scaling, trained_on
        self._network: Any = None
        self._memory: Any = None

    def __call__(self, observation: Observation) -> IntArray:
        targets = self._targets(observation)
        turns = Turns(observation)
        for unit in np.flatnonzero(observation.free).tolist():
            allowed = turns.allowed(unit) if self.full_mask else observation.feasible(unit)
            turns.choose(nearest_control(targets[unit], allowed), unit)
        return turns.control

    def save(self, path: str | Path) -> None:
        """Write a JSON file."""
        stored = self.weights, self.full_mask, self._scaling, self._trained_on, self.widths
        write_network(Path(path), StoredNetwork(*stored, self.compiled))

    def _targets(self, observation: Observation) -> FloatArray:
        try:
            import torch

            from batchsched.network import Network
        except ImportError as error:
            raise InputError("To step through a policy, install PyTorch (torch).") from error

        if self._network is None:
            self._trained_on.require_fit(observation.plant)
            with torch.random.fork_rng():  # leave the caller's random state alone
                self._network = Network(observation.plant.idle, len(observation.free), self.widths)
            torch.nn.utils.vector_to_parameters(
                torch.tensor(self.weights),
                self._network.double().requires_grad_(False).parameters(),
            )
        if observation.time == 0 or self._memory is None:
            self._memory = torch.zeros(self.widths[1], dtype=torch.float64)
        centre, half_width = self._scaling
        state = torch.from_numpy((observation.state() - centre) / half_width)
        targets, self._memory = self._network(state, self._memory)
        return targets.numpy()

    def run_episodes(self, plant: Plant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`: all scenarios at once, in compiled code."""
        from batchsched.rollouts.population import Rollouts  # numba is slow to import

        self._trained_on.require_fit(plant)
        if not self.compiled:
            yield from step_by_step(plant, self, scenarios)
            return
        rollouts = Rollouts(plant, scenarios, self.full_mask, self._scaling, self.widths)
        outcome = rollouts(self.weights[None])
        yield Outcomes(outcome.completion[0].astype(np.int64), outcome.penalty[0])


def policy_for(
    plant: Plant,
    weights: FloatArray,
    full_mask: bool,
    widths: Widths = WIDTHS,
    input_ranges: tuple[float, ...] = INPUT_RANGES,
    compiled: bool = True,
) -> Policy:
    scaling = input_scaling(plant, input_ranges)
    return Policy(weights, full_mask, scaling, PlantRecord.of(plant), widths, compiled)


def read_policy(path: str | Path, plant: Plant) -> Policy:
    """A file just as `Policy.save` wrote it. `load_policy` also takes edited or damaged ones."""
    return Policy(*network_from(json.loads(Path(path).read_text("utf-8")), plant, path))


def nearest_control(target: float, allowed: BoolArray) -> int:
    """The paper's rounding policy. A tie goes to the lower control."""
    controls = np.flatnonzero(allowed)
    return int(controls[np.abs(controls - target).argmin()])
