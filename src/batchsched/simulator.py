"""The paper's discrete-time MDP (Appendix B), one step at a time."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self, runtime_checkable

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, Plant
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError

PENALTY_WEIGHT = 250.0  # κ_g
UNFINISHED = -1


# The timing rule (Appendix B). The arguments of these three functions broadcast.
def cleaning_time(plant: Plant, order: Any, unit: Any, last_product: Any) -> Any:
    """Before the order, or FORBIDDEN."""
    return plant.cleaning_tables[plant.cleaning_table[unit], last_product, plant.product[order]]


def released(plant: Plant, order: Any, unit: Any, now: Any = 0) -> Any:
    """When the order could start, were the unit free and clean."""
    return np.maximum(np.maximum(plant.release[order], plant.unit_release[unit]), now)


def start_of(
    plant: Plant, order: Any, unit: Any, last_product: Any, last_end: Any, now: Any
) -> Any:
    """When the order starts, if it is assigned `now` and follows work that ends at `last_end`."""
    cleaning = np.maximum(cleaning_time(plant, order, unit, last_product), 0)
    clean = last_end + cleaning  # Cleaning runs while a unit idles.
    return np.maximum(clean, released(plant, order, unit, now))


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
    def _unmade(self) -> BoolArray:
        """(N,)"""
        return self.completion == UNFINISHED

    @cached_property
    def waiting(self) -> BoolArray:
        """(N,) orders that are neither complete nor held by a unit."""
        waiting = self._unmade.copy()
        waiting[self.running[~self.free]] = False
        return waiting

    def feasible(self, unit: int) -> BoolArray:
        """(N + 1,) the paper's feasible controls, which let two units run one order."""
        plant = self.plant
        mask = np.zeros(plant.idle + 1, dtype=bool)
        mask[self.running[unit]] = True
        if self.free[unit]:
            may_follow = plant.cleaning(unit)[self.last_product[unit], plant.product] != FORBIDDEN
            mask[:-1] = plant.can_make[:, unit] & may_follow & self._unmade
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


Scheduler = Callable[[Any], Sequence[int] | IntArray]
"""From an `Observation` to a control for each unit. A new episode begins whenever `time` is 0."""


@runtime_checkable
class Rests(Protocol):
    """A scheduler that need not be asked at every step, which saves time."""

    def rests_until(self, observation: Any) -> float:
        """Having just chosen nothing new, it has nothing to decide until this step or news."""


@dataclass(frozen=True)
class Campaign:
    """All the batches of one order on one unit. Times are in steps."""

    order: int
    unit: int
    start: float
    end: float


class Outcomes(NamedTuple):
    """Of S episodes. The last two may be one value for all."""

    completion: Any  # (S, N) in steps, or UNFINISHED
    penalty: Any  # (S,) for running an order on two units at once
    cleaning: Any = 0.0  # (S,) in steps
    broke_a_rule: Any = False  # (S,) one that the plant adds to the paper's

    @staticmethod
    def joined(pieces: Sequence["Outcomes"]) -> "Outcomes":
        if len(pieces) == 1:
            return pieces[0]
        return Outcomes(
            np.concatenate([piece.completion for piece in pieces]),
            np.concatenate([piece.penalty for piece in pieces]),
            np.concatenate([np.broadcast_to(p.cleaning, len(p.penalty)) for p in pieces]),
            np.concatenate([np.broadcast_to(p.broke_a_rule, len(p.penalty)) for p in pieces]),
        )


@runtime_checkable
class HasOwnSimulator(Protocol):
    """A plant with rules of its own, which a subclass of `Simulator` applies."""

    @property
    def simulator_class(self) -> Any: ...


class Simulator:
    """One episode of a plant, in the first of the given scenarios."""

    def __new__(cls, plant: Plant | None = None, scenario: Scenarios | None = None) -> Self:
        if cls is Simulator and isinstance(plant, HasOwnSimulator):
            return super().__new__(plant.simulator_class)
        return super().__new__(cls)

    def __init__(self, plant: Plant, scenario: Scenarios) -> None:
        self.plant = plant
        self.time = 0
        self.penalty = 0.0
        self.cleaning = 0  # steps spent on it
        self.campaigns: list[Campaign] = []
        self.completion = np.full(len(plant.orders), UNFINISHED)
        self._batch_times = scenario.batch_times[0]
        self._true_due = scenario.due[0]
        self._confirmation = scenario.confirmation(plant)[0]
        self._unmade = len(plant.orders)
        self._inventory = np.zeros(len(plant.orders))
        self._control = [plant.idle] * len(plant.units)
        self._running = [plant.idle] * len(plant.units)
        self._last_product = plant.last_product.copy()
        self._last_end = np.zeros(len(plant.units), dtype=np.int64)
        self._batch_ends: list[list[int]] = [[] for _ in plant.units]

    @property
    def finished(self) -> bool:
        """Whether every order is complete."""
        return not self._unmade

    @property
    def over(self) -> bool:
        return self.time >= self.plant.horizon or self.finished

    def outcome(self) -> Outcomes:
        totals = np.array([[self.penalty], [self.cleaning]], dtype=float)
        return Outcomes(self.completion[None], *totals)

    def observe(self) -> Observation:
        return Observation(**self._revealed())

    def _revealed(self) -> dict[str, Any]:
        return {
            "plant": self.plant,
            "time": self.time,
            "inventory": self._inventory.copy(),
            "due": np.where(self._confirmation <= self.time, self._true_due, self.plant.due),
            "completion": self.completion.copy(),
            "previous_control": np.array(self._control),
            "running": np.array(self._running),
            "last_product": self._last_product.copy(),
            "last_end": self._last_end.copy(),
        }

    def step(self, control: Sequence[int] | IntArray, until: float = 0) -> None:
        """Apply one control for each unit, and let one step pass: or more, up to the next news."""
        self._control = self._checked(control)
        for unit, order in enumerate(self._control):
            if order != self._running[unit]:
                self._begin_campaign(order, unit)

        steps = 1
        if until > self.time + 1:  # Time must pass even if the news comes within this step.
            steps = max(int(min(until, self._next_news())) - self.time, 1)
        held = [order for order in self._running if order != self.plant.idle]
        if len(set(held)) < len(held):
            excess = [holders - 1 for holders in Counter(held).values()]
            self.penalty += steps * PENALTY_WEIGHT * math.hypot(*excess)

        self.time += steps
        for unit, ends in enumerate(self._batch_ends):
            if ends and ends[0] == self.time:
                self._end_batch(unit)

    def _next_news(self) -> float:
        news = self._confirmation[self._true_due != self.plant.due]
        times: list[float] = [self.plant.horizon, *(ends[0] for ends in self._batch_ends if ends)]
        return news[news > self.time].min(initial=int(min(times)))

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
        first = plant.first_batch[order, unit]
        times = self._batch_times[first : first + plant.batches[order, unit]].tolist()
        start, ends, forecast = self._time_campaign(order, unit, times)
        self.cleaning += int(cleaning_time(plant, order, unit, self._last_product[unit]))
        self.campaigns.append(Campaign(order, unit, start, ends[-1]))
        self._batch_ends[unit], self._running[unit] = ends, order
        self._last_product[unit], self._last_end[unit] = plant.product[order], forecast

    def _time_campaign(self, order: int, unit: int, times: list[int]) -> tuple[int, list[int], int]:
        """Its start, the true end of each batch, and its end at nominal times."""
        plant, before = self.plant, (self._last_product[unit], self._last_end[unit])
        start = int(start_of(plant, order, unit, *before, self.time))
        ends = start + plant.setup[order, unit] + np.cumsum(times)
        return start, ends.tolist(), start + plant.duration[order, unit]

    def _forecast_end(self, order: int, unit: int, batches_left: int) -> int:
        """At nominal times, from the batch that has just ended."""
        return self.time + batches_left * self.plant.batch_time[order, unit]

    def _end_batch(self, unit: int) -> None:
        plant, order, ends = self.plant, self._running[unit], self._batch_ends[unit]
        ends.pop(0)
        self._inventory[order] += plant.batch_size[order, unit]
        if ends:
            self._last_end[unit] = self._forecast_end(order, unit, len(ends))
            return
        self._running[unit], self._last_end[unit] = plant.idle, self.time
        if self.completion[order] == UNFINISHED:
            self.completion[order] = self.time
            self._unmade -= 1


def simulate(plant: Plant, scheduler: Scheduler, scenario: Scenarios) -> Simulator:
    """Run one episode to its end (Algorithm 1)."""
    simulator = Simulator(plant, scenario)
    resting = scheduler if isinstance(scheduler, Rests) else None
    while not simulator.over:
        seen = simulator.observe()
        control = scheduler(seen)
        if resting and np.array_equal(control, seen.running):
            simulator.step(control, until=resting.rests_until(seen))
        else:
            simulator.step(control)
    return simulator


def cost_in_steps(
    plant: Plant, completion: IntArray, due: IntArray, cleaning: FloatArray | float = 0
) -> FloatArray:
    """Weighted makespan and tardiness of (..., N) completions: minus the paper's return."""
    end = np.where(completion == UNFINISHED, plant.horizon, completion)
    tardiness = (plant.weight * np.maximum(end - due, 0)).sum(axis=-1)
    return plant.makespan_weight * end.max(axis=-1) + tardiness + plant.cleaning_cost(cleaning)
