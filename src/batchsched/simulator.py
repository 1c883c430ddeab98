"""The paper's discrete-time MDP (Appendix B), one step at a time."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, Plant
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched.timing.plain import start_of

PENALTY_WEIGHT = 250.0  # κ_g
UNFINISHED = -1


@dataclass(frozen=True, eq=False)
class Observation:
    """All that a scheduler may know at one step. Times are in steps."""

    plant: Plant
    time: int
    inventory: FloatArray  # (N,) made so far
    due: IntArray  # (N,) nominal until confirmed
    completion: IntArray  # (N,) UNFINISHED until the order is complete
    previous_control: IntArray  # (U,)
    running: IntArray  # (U,) the order that each unit holds, or plant.idle
    last_product: IntArray  # (U,) of the campaign that is running or ran last
    last_end: IntArray  # (U,) of that campaign; a forecast while it runs

    @cached_property
    def free(self) -> BoolArray:
        """(U,)"""
        return self.running == self.plant.idle

    @cached_property
    def waiting(self) -> BoolArray:
        """(N,) orders that are neither complete nor held by a unit."""
        waiting = self.completion == UNFINISHED
        waiting[self.running[~self.free]] = False
        return waiting

    def feasible(self, unit: int) -> BoolArray:
        """(N + 1,) the paper's feasible controls, which let two units run one order."""
        plant = self.plant
        mask = np.zeros(plant.idle + 1, dtype=bool)
        mask[self.running[unit]] = True
        if self.free[unit]:
            may_follow = plant.cleaning(unit)[self.last_product[unit], plant.product] != FORBIDDEN
            mask[:-1] = plant.can_make[:, unit] & may_follow & (self.completion == UNFINISHED)
        return mask

    def state(self) -> FloatArray:
        """(2N + 2U + 1,) the paper's state [I, w, δ, ρ, t]."""
        until_release = np.maximum(self.plant.unit_release - self.time, 0)
        remaining = np.where(self.free, until_release, self.last_end - self.time)
        slack = np.where(
            self.completion == UNFINISHED,
            self.due - self.time,
            np.minimum(self.due - self.completion, 0),
        )
        slack[self.due == NO_DUE_DATE] = 0
        return np.concatenate(
            [self.inventory, self.previous_control, remaining, slack, [self.time]]
        )


Scheduler = Callable[[Observation], Sequence[int] | IntArray]
"""Gives one control for each unit. A new episode begins whenever `time` is 0."""


@dataclass(frozen=True)
class Campaign:
    """All the batches of one order on one unit. Times are in steps."""

    order: int
    unit: int
    start: float
    end: float


class Simulator:
    """One episode of a plant, in the first of the given scenarios."""

    def __init__(self, plant: Plant, scenario: Scenarios) -> None:
        self.plant = plant
        self.time = 0
        self.penalty = 0.0
        self.campaigns: list[Campaign] = []
        self.completion = np.full(len(plant.orders), UNFINISHED)
        self._batch_times = scenario.batch_times[0]
        self._true_due = scenario.due[0]
        self._confirmation = scenario.confirmation(plant)[0]
        self._inventory = np.zeros(len(plant.orders))
        self._control = [plant.idle] * len(plant.units)
        self._running = [plant.idle] * len(plant.units)
        self._last_product = plant.last_product.copy()
        self._last_end = np.zeros(len(plant.units), dtype=np.int64)
        self._batch_ends: list[list[int]] = [[] for _ in plant.units]

    @property
    def finished(self) -> bool:
        """Whether every order is complete."""
        return UNFINISHED not in self.completion

    @property
    def over(self) -> bool:
        return self.time >= self.plant.horizon or self.finished

    def observe(self) -> Observation:
        return Observation(
            self.plant,
            self.time,
            self._inventory.copy(),
            np.where(self._confirmation <= self.time, self._true_due, self.plant.due),
            self.completion.copy(),
            np.array(self._control),
            np.array(self._running),
            self._last_product.copy(),
            self._last_end.copy(),
        )

    def step(self, control: Sequence[int] | IntArray) -> None:
        """Apply one control for each unit, and let one step of time pass."""
        self._control = self._checked(control)
        for unit, order in enumerate(self._control):
            if order != self._running[unit]:
                self._begin_campaign(order, unit)

        held = [order for order in self._running if order != self.plant.idle]
        if len(set(held)) < len(held):
            excess = [holders - 1 for holders in Counter(held).values()]
            self.penalty += PENALTY_WEIGHT * math.hypot(*excess)

        self.time += 1
        for unit, ends in enumerate(self._batch_ends):
            if ends and ends[0] == self.time:
                self._end_batch(unit)

    def _checked(self, control: Sequence[int] | IntArray) -> list[int]:
        plant, given = self.plant, np.asarray(control)
        if given.shape != (len(plant.units),) or given.dtype.kind not in "iu":
            raise InputError(
                f"Step {self.time}: a scheduler must give {len(plant.units)} whole numbers, "
                f"one for each unit, not {control!r}."
            )
        orders: list[int] = given.tolist()
        for unit, order in enumerate(orders):
            if order == self._running[unit]:
                continue
            feasible = np.flatnonzero(self.observe().feasible(unit))
            if order not in feasible:
                raise InputError(
                    f'Step {self.time}: control {order} is not feasible on "{plant.units[unit]}". '
                    f"Choose from {feasible.tolist()}, as observation.feasible({unit}) says."
                )
        return orders

    def _begin_campaign(self, order: int, unit: int) -> None:
        plant = self.plant
        last = self._last_product[unit], self._last_end[unit]
        start = int(start_of(plant, order, unit, *last, self.time))
        first = plant.first_batch[order, unit]
        times = self._batch_times[first : first + plant.batches[order, unit]]
        self._batch_ends[unit] = (start + np.cumsum(times, dtype=np.int64)).tolist()
        self._running[unit] = order
        self._last_product[unit] = plant.product[order]
        self._last_end[unit] = start + plant.duration[order, unit]
        self.campaigns.append(Campaign(order, unit, start, self._batch_ends[unit][-1]))

    def _end_batch(self, unit: int) -> None:
        plant, order, ends = self.plant, self._running[unit], self._batch_ends[unit]
        ends.pop(0)
        self._inventory[order] += plant.batch_size[order, unit]
        self._last_end[unit] = self.time + len(ends) * plant.batch_time[order, unit]
        if not ends:
            self._running[unit] = plant.idle
            if self.completion[order] == UNFINISHED:
                self.completion[order] = self.time


def simulate(plant: Plant, scheduler: Scheduler, scenario: Scenarios) -> Simulator:
    """Run one episode to its end (Algorithm 1)."""
    simulator = Simulator(plant, scenario)
    while not simulator.over:
        simulator.step(scheduler(simulator.observe()))
    return simulator


def cost_in_steps(plant: Plant, completion: IntArray, due: IntArray) -> FloatArray:
    """Weighted makespan and tardiness of (..., N) completions: minus the paper's return."""
    end = np.where(completion == UNFINISHED, plant.horizon, completion)
    tardiness = (plant.weight * np.maximum(end - due, 0)).sum(axis=-1)
    return plant.makespan_weight * end.max(axis=-1) + tardiness
