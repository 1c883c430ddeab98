"""The paper's discrete-time MDP (Appendix B), one step at a time."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from batchsched.floor.disruptions import NEVER, spell_after
from batchsched.plant import FORBIDDEN, NO_DUE_DATE, Plant
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched.timing.plain import cleaning_time, run_from, timed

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
    # Ours: which units have broken down (U,), and when each order came, or NEVER so far (N,).
    down: BoolArray = field(default_factory=lambda: np.zeros(1, bool))
    arrival: IntArray = field(default_factory=lambda: np.zeros(1, int))

    @cached_property
    def free(self) -> BoolArray:
        """(U,)"""
        return self.running == self.plant.idle

    @cached_property
    def waiting(self) -> BoolArray:
        """(N,) orders that have come, and are neither complete nor held by a unit."""
        waiting = (self.completion == UNFINISHED) & (self.arrival != NEVER)
        waiting[self.running[~self.free]] = False
        return waiting

    def feasible(self, unit: int) -> BoolArray:
        """(N + 1,) the paper's feasible controls, which let two units run one order."""
        plant = self.plant
        mask = np.zeros(plant.idle + 1, dtype=bool)
        mask[self.running[unit]] = True
        if self.free[unit]:
            may_follow = plant.cleaning(unit)[self.last_product[unit], plant.product] != FORBIDDEN
            unmade = (self.completion == UNFINISHED) & (self.arrival != NEVER)
            mask[:-1] = plant.can_make[:, unit] & may_follow & unmade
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
        self.cleaning = 0  # steps spent on it
        self.campaigns: list[Campaign] = []
        self.completion = np.full(len(plant.orders), UNFINISHED)
        self._batch_times = scenario.batch_times[0]
        self._true_due = scenario.due[0]
        self._confirmation = scenario.confirmation(plant)[0]
        self._arrival, self._spells = scenario.arrival(plant)[0], scenario.spells(plant)[0]
        self._unmade = int((self._arrival != NEVER).sum())
        self._inventory = np.zeros(len(plant.orders))
        self._control = [plant.idle] * len(plant.units)
        self._running = [plant.idle] * len(plant.units)
        self._last_product = plant.last_product.copy()
        self._last_end = np.zeros(len(plant.units), dtype=np.int64)
        self._batch_ends: list[list[int]] = [[] for _ in plant.units]
        self._breakdown = [spell_after(spells, 0) for spells in self._spells]  # current or next

    @property
    def finished(self) -> bool:
        """Whether every order is complete."""
        return not self._unmade

    @property
    def over(self) -> bool:
        return self.time >= self.plant.horizon or self.finished

    @property
    def ends(self) -> IntArray:
        """`completion` for the cost, in which a spare order that never came ends at 0."""
        return np.where(self._arrival == NEVER, 0, self.completion)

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
            np.array([fails <= self.time for fails, _ in self._breakdown]),
            np.where(self._arrival <= self.time, self._arrival, NEVER),
        )

    def step(self, control: Sequence[int] | IntArray, until: float = 0) -> None:
        """Apply one control for each unit, and let one step pass: or more, up to the next news."""
        self._control = self._checked(control)
        for unit, order in enumerate(self._control):
            if order != self._running[unit]:
                self._begin_campaign(order, unit)

        steps = int(min(until, self._next_news())) - self.time if until > self.time + 1 else 1
        held = [order for order in self._running if order != self.plant.idle]
        if len(set(held)) < len(held):
            excess = [holders - 1 for holders in Counter(held).values()]
            self.penalty += steps * PENALTY_WEIGHT * math.hypot(*excess)

        self.time += steps
        for unit, ends in enumerate(self._batch_ends):
            if ends and ends[0] == self.time:
                self._end_batch(unit)
            if self._breakdown[unit][1] <= self.time:
                self._breakdown[unit] = spell_after(self._spells[unit], self.time)

    def _next_news(self) -> float:
        news = self._confirmation[self._true_due != self.plant.due]
        times: list[float] = [self.plant.horizon, *(ends[0] for ends in self._batch_ends if ends)]
        times += [time for spell in self._breakdown for time in spell if time > self.time]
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
        last = self._last_product[unit], int(max(self._last_end[unit], self._arrival[order]))
        first = plant.first_batch[order, unit]
        times = self._batch_times[first : first + plant.batches[order, unit]].tolist()
        start, ends = timed(plant, order, unit, *last, self.time, times, self._spells[unit])
        self._batch_ends[unit], self._running[unit] = ends, order
        self._last_product[unit] = plant.product[order]
        self._last_end[unit] = timed(plant, order, unit, *last, self.time)[1][-1]
        self.cleaning += int(cleaning_time(plant, order, unit, last[0]))
        self.campaigns.append(Campaign(order, unit, start, ends[-1]))

    def _end_batch(self, unit: int) -> None:
        plant, order, ends = self.plant, self._running[unit], self._batch_ends[unit]
        ends.pop(0)
        self._inventory[order] += plant.batch_size[order, unit]
        if ends:
            rest = [int(plant.batch_time[order, unit])] * len(ends)
            forecast = run_from(plant, order, unit, self.time, rest, with_setup=False)
            self._last_end[unit] = forecast[1][-1]
            return
        self._running[unit], self._last_end[unit] = plant.idle, self.time
        if self.completion[order] == UNFINISHED:
            self.completion[order] = self.time
            self._unmade -= 1


def simulate(plant: Plant, scheduler: Scheduler, scenario: Scenarios) -> Simulator:
    """Run one episode to its end (Algorithm 1)."""
    simulator = Simulator(plant, scenario)
    # Ours: a scheduler may say until when it has nothing to decide, unless there is news.
    rests_until = getattr(scheduler, "_rests_until", None)
    while not simulator.over:
        seen = simulator.observe()
        control = scheduler(seen)
        rest = rests_until(seen) if rests_until and np.array_equal(control, seen.running) else 0
        simulator.step(control, rest)
    return simulator


def cost_in_steps(
    plant: Plant, completion: IntArray, due: IntArray, cleaning: FloatArray | float = 0
) -> FloatArray:
    """Weighted makespan and tardiness of (..., N) completions: minus the paper's return."""
    end = np.where(completion == UNFINISHED, plant.horizon, completion)
    tardiness = (plant.weight * np.maximum(end - due, 0)).sum(axis=-1)
    return (
        plant.makespan_weight * end.max(axis=-1)
        + tardiness
        + plant._floor.cleaning_weight * cleaning
    )
