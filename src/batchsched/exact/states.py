"""All that a scheduler can know of one unit or one due date, and how a step changes it.

A unit takes an order only at the step at which it can start. To commit sooner would gain nothing.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchsched.exact.distributions import batch_chances, due_date
from batchsched.plant import FORBIDDEN, NO_DUE_DATE, Plant
from batchsched.simulator import Observation, released
from batchsched.support.arrays import BoolArray, FloatArray, IntArray

NONE = -1  # as the order of an idle unit
HIDDEN = NO_DUE_DATE + 1  # as a due date of which there is no news yet


class Idle(NamedTuple):
    cleaning_left: tuple[int, ...]  # before each order, or FORBIDDEN


class Running(NamedTuple):
    order: int
    batches_done: int
    age: int  # of the present batch; below 0 during a setup


class UnitStates:
    """The states of one unit, numbered. The arrays have an entry for each."""

    def __init__(self, plant: Plant, unit: int) -> None:
        self._plant, self._unit = plant, unit
        self._orders = np.flatnonzero(plant.can_make[:, unit]).tolist()
        retired = Idle((FORBIDDEN,) * len(plant.orders))
        begun = [Running(order, 0, -int(plant.setup[order, unit])) for order in self._orders]
        states: list[Idle | Running] = [retired, self._idle(plant.last_product[unit], 0), *begun]
        states = list(dict.fromkeys(states))
        self._number = {state: number for number, state in enumerate(states)}
        steps = []
        for state in states:  # which grows as we go
            chance, *outcomes = self._step(state)
            for outcome in outcomes:
                if outcome not in self._number:
                    self._number[outcome] = len(states)
                    states.append(outcome)
            steps.append((chance, [self._number[outcome] for outcome in outcomes]))

        self.retired = self._number[retired]  # It will make nothing more.
        self.at_first = self._number[self._idle(plant.last_product[unit], 0)]
        self.begun = {state.order: self._number[state] for state in begun}
        self.just_free = {state.order: self._number[self._when_free(state)] for state in begun}
        # (states, 2) after a step in which a batch ends, and after one in which none does
        self.following: IntArray = np.array([outcomes for _, outcomes in steps])
        self.chances: FloatArray = np.array([(chance, 1 - chance) for chance, _ in steps])
        self.order = np.array([s.order if isinstance(s, Running) else NONE for s in states])
        self.cleaning_left = np.array([self._when_free(state).cleaning_left for state in states])

    def __len__(self) -> int:
        return len(self.order)

    @cached_property
    def last_product(self) -> IntArray:
        """Its last one, or one after which just the same orders are forbidden."""
        plant = self._plant
        allowed = plant.cleaning(self._unit)[:, plant.product] != FORBIDDEN
        allowed &= plant.can_make[:, self._unit]
        return ((self.cleaning_left != FORBIDDEN)[:, None] == allowed).all(axis=2).argmax(axis=1)

    def can_start(self, order: int, time: int) -> BoolArray:
        is_released = released(self._plant, order, self._unit) <= time
        return (self.order == NONE) & (self.cleaning_left[:, order] == 0) & is_released

    @cached_property
    def time_left(self) -> FloatArray:
        """(states, steps) the chance that the unit is free after just so many steps."""
        running = self.order != NONE
        columns = [(~running).astype(float)]
        while columns[-1].any():
            columns.append(running * (self.chances * columns[-1][self.following]).sum(axis=1))
        return np.column_stack(columns[:-1])

    @cached_property
    def most_time_left(self) -> IntArray:
        return ((self.time_left > 0) * np.arange(self.time_left.shape[1])).max(axis=1)

    def observed(self, seen: Observation) -> int:
        plant, unit, order = self._plant, self._unit, int(seen.running[self._unit])
        if seen.free[unit]:
            age = seen.time - int(seen.last_end[unit])
            return self._number[self._idle(seen.last_product[unit], age)]
        done = round(seen.inventory[order] / plant.batch_size[order, unit])
        forecast = (plant.batches[order, unit] - done) * plant.batch_time[order, unit]
        return self._number[Running(order, done, int(seen.time - seen.last_end[unit] + forecast))]

    def _idle(self, product: int, age: int) -> Idle:
        plant = self._plant
        cleaning = plant.cleaning(self._unit)[product, plant.product]
        may_follow = plant.can_make[:, self._unit] & (cleaning != FORBIDDEN)
        return Idle(tuple(np.where(may_follow, (cleaning - age).clip(0), FORBIDDEN).tolist()))

    def _when_free(self, state: Idle | Running) -> Idle:
        return state if isinstance(state, Idle) else self._idle(self._plant.product[state.order], 0)

    def _step(self, state: Idle | Running) -> tuple[float, Idle | Running, Idle | Running]:
        """The chance that a batch ends, and the next state if it does and if it does not."""
        if isinstance(state, Idle):
            cleaner = Idle(tuple(left - (left > 0) for left in state.cleaning_left))
            return 0.0, cleaner, cleaner
        order, done, age = state
        is_last = done + 1 == self._plant.batches[order, self._unit]
        ended = self._when_free(state) if is_last else Running(order, done + 1, 0)
        lengths = batch_chances(self._plant, order, self._unit)[max(age + 1, 0) :]
        chance, goes_on = lengths[0] / lengths.sum(), Running(order, done, age + 1)
        return chance, ended if chance else goes_on, goes_on if len(lengths) > 1 else ended


class DueDateNews:
    """When each due date that an order may have becomes known."""

    def __init__(self, plant: Plant, order: int) -> None:
        self._order, self.nominal = order, int(plant.due[order])
        # Dates beyond the horizon count as one, which is late enough to be confirmed as they are.
        latest = max(plant.horizon, self.nominal + plant.due_date_notice + 1)
        dates, self.chances = due_date(plant, order, latest)
        self.dates: IntArray = dates.astype(np.int64)
        self.is_certain = len(self.dates) == 1
        # To hear that the nominal date holds changes nothing that a scheduler sees.
        confirmed = np.clip(self.dates - plant.due_date_notice, 0, self.nominal)
        self.known_from = np.where(self.dates == self.nominal, self.nominal, confirmed)
        self.known_from *= not self.is_certain

    def news_at(self, time: int) -> tuple[IntArray, FloatArray]:
        """What a date that was hidden until now may be, HIDDEN among them, and the chances."""
        now, later = self.known_from == time, self.known_from > time
        dates = np.append(self.dates[now], [HIDDEN][: int(later.any())]).astype(np.int64)
        chances = np.append(self.chances[now], [self.chances[later].sum()][: int(later.any())])
        return dates, chances / (chances.sum() or 1)

    def observed(self, seen: Observation) -> int:
        date = int(seen.due[self._order])
        is_hidden = date == self.nominal and (self.known_from > seen.time).any()
        return HIDDEN if is_hidden else min(date, int(self.dates[-1]))


def last_news(plant: Plant) -> int:
    """The step by which all is released, and every due date is known."""
    uncertain = plant.due[(plant.due != NO_DUE_DATE) & plant.uncertain_due_dates]
    return int(max(plant.release.max(), plant.unit_release.max(), uncertain.max(initial=0)))
