"""The optimal policy of a small plant, by Bellman's recursion over every state that can occur.

Each step costs the makespan's weight, and that of each unfinished order that is due. For the CVaR
we follow Rockafellar and Uryasev: it is the least of η + E[max(cost − η, 0)] / β over all η. So a
state has a value for each allowance, which is η less the cost so far. That for 0 is its mean.

All states of one moment are the rows of one table. A row holds each unit's state, whether each
order waits, and what is known of each due date.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from batchsched.exact.distributions import TooLarge, common_measure
from batchsched.exact.states import HIDDEN, NONE, DueDateNews, UnitStates, last_news
from batchsched.plant import FORBIDDEN, NO_DUE_DATE, Plant
from batchsched.simulator import UNFINISHED, Observation, cleaning_time
from batchsched.support.arrays import BoolArray, FloatArray, IntArray

MOST_COMBINATIONS = 12_000_000  # of the units' states, the orders that wait and their due dates
MOST_STATES = 80_000_000  # over all moments, each of which is a part of a step
MOST_VALUES = 1_000_000_000  # the same, times their allowances
NEVER = 1e12  # the cost of a choice that is barred
TIE_BREAK = 1e-10  # the weight of the mean, between choices with the same tail


class Moment(NamedTuple):
    """One unit's choice, one piece of news, or the passing of a step."""

    time: int
    following: IntArray  # (states, branches) their rows in the next table, or -1
    chances: FloatArray | None = None  # of each branch, unless it is a choice
    cost: FloatArray | None = None  # (states,) of the step
    unit: int | None = None  # that chooses. The branches are the orders, and last to idle.
    keys: IntArray | None = None  # of its states, ascending


class Recursion:
    """A scheduler. `most_allowance` is at least the optimal CVaR in steps, or 0 for the mean."""

    def __init__(self, plant: Plant, beta: float = 1, most_allowance: float = 0) -> None:
        self._plant = plant
        self._units = [UnitStates(plant, unit) for unit in range(len(plant.units))]
        self._news = [DueDateNews(plant, order) for order in range(plant.idle)]
        # A due date is held as its place here. From its own step on, it counts as 0.
        self._dates = [np.union1d(n.dates.clip(0), [0, NO_DUE_DATE, HIDDEN]) for n in self._news]
        self._shape = (*map(len, self._units), *[2] * plant.idle, *map(len, self._dates))
        self._waits, self._due = len(self._units), len(self._units) + plant.idle  # first columns
        self._measure = common_measure(np.append(plant.weight, plant.makespan_weight))
        self._most_allowance, self._has_a_plan = most_allowance, cache(self._search_for_a_plan)
        # About half of the dates that a due date may have are still ahead when it is confirmed.
        dates = math.prod(1 + len(news.dates) // 2 for news in self._news)
        combinations = math.prod(self._shape[: self._due]) * dates
        if combinations > MOST_COMBINATIONS or math.prod(self._shape) >= 2**63:
            raise TooLarge("it has too many states")

        self._choices: dict[tuple[int, int], tuple[IntArray, IntArray]] = {}
        values = self._backwards(self._forwards())
        allowances = self._measure * np.arange(len(values))
        self._allowance = int((allowances + values / beta).argmin())
        overdue = (plant.weight * (-plant.due).clip(0)).sum()  # before the first step
        steps = overdue + allowances[self._allowance] + values[self._allowance] / beta
        self.value = float(steps * plant.time_step)
        self.least_mean = float((overdue + values[0]) * plant.time_step)  # of any scheduler

    def __call__(self, seen: Observation) -> IntArray:
        plant, control = self._plant, seen.running.copy()
        ends = np.where(seen.completion == UNFINISHED, seen.time, seen.completion)
        tardiness = (plant.weight * (ends - seen.due.clip(0)).clip(0)).sum()
        spent = round((plant.makespan_weight * seen.time + tardiness) / self._measure)
        dates = [
            np.searchsorted(self._dates[order], max(news.observed(seen), 0))
            for order, news in enumerate(self._news)
        ]
        row = np.array([[*(unit.observed(seen) for unit in self._units), *seen.waiting, *dates]])
        row = self._forgetting(row, seen.time)
        for unit in np.flatnonzero(seen.free).tolist():
            keys, choices = self._choices[seen.time, unit]
            state = np.searchsorted(keys, np.ravel_multi_index(tuple(row[0]), self._shape))
            control[unit] = choices[state, max(self._allowance - spent, 0)]
            if control[unit] != plant.idle:
                row = self._starting(row, control[unit], unit)
        return control

    def _forwards(self) -> list[Moment]:
        """List the states that can occur, and which of them follow which."""
        plant, moments = self._plant, []
        hidden = [len(dates) - 1 for dates in self._dates]
        table = np.array([[*(unit.at_first for unit in self._units), *[1] * plant.idle, *hidden]])
        states = values = 0

        def branch(into: list[tuple[BoolArray, IntArray]], moment: Moment) -> None:
            """Each branch has the rows that can take it, and what becomes of those."""
            nonlocal table, states, values
            states += len(table)
            values += len(table) * self._allowances_at(moment.time)
            if states > MOST_STATES or values > MOST_VALUES:
                raise TooLarge("it has too many states")
            rows = np.concatenate([new for _, new in into])
            keys = np.ravel_multi_index(tuple(rows.T), self._shape)
            _, first, places = np.unique(keys, return_index=True, return_inverse=True)
            following = np.full((len(into), len(table)), -1, np.int32)
            following[np.array([can for can, _ in into])] = places
            moments.append(moment._replace(following=following.T))
            table = rows[first].astype(np.int32)

        for time in range(plant.horizon):
            moment = Moment(time, table[:0])
            for order, news in enumerate(self._news):
                if (news.known_from == time).any():
                    into, chances = self._due_date_news(table, order, time)
                    branch(into, moment._replace(chances=chances))
            everything = np.ones(len(table), bool)
            branch([(everything, self._forgetting(table, time))], moment)
            for unit in range(len(self._units)):
                keys = np.ravel_multi_index(tuple(table.T), self._shape)
                branch(self._starts(table, unit, time), moment._replace(unit=unit, keys=keys))
            cost, goes_on = self._cost_of_a_step(table, time)
            branch([(goes_on, table[goes_on])], moment._replace(cost=cost))
            if not len(table):
                break
            for unit, its in enumerate(self._units):
                chances = its.chances[table[:, unit]]
                into = [(can, table[can]) for can in chances.T > 0]
                for outcome, (_, rows) in enumerate(into):
                    rows[:, unit] = its.following[rows[:, unit], outcome]
                branch(into, moment._replace(chances=chances))
        return moments

    def _backwards(self, moments: list[Moment]) -> FloatArray:
        """The first state's value for each allowance."""
        values = np.zeros((moments[-1].following.max() + 1, self._allowances_at(moments[-1].time)))
        while moments:
            time, following, chances, cost, unit, keys = moments.pop()
            # A last row stands for the branches that lead nowhere.
            values = np.vstack([values, np.full(values.shape[1], 0 if unit is None else NEVER)])
            if unit is not None and keys is not None:
                values, choices = _best_branches(values, following)
                self._choices[time, unit] = keys, choices
            elif chances is not None:
                values = np.einsum("sb,sba->sa", chances, values[following])
            elif cost is not None:
                allowances = np.arange(self._allowances_at(time))
                spent = np.rint(cost / self._measure).clip(max=len(allowances))
                left = allowances - spent.astype(np.int64)[:, None]
                excess = (cost[:, None] - self._measure * allowances).clip(0)
                values = values[following, left.clip(0, values.shape[1] - 1)] + excess
            else:
                values = values[following[:, 0]]
        return values[0]

    def _allowances_at(self, time: int) -> int:
        left = self._most_allowance - self._plant.makespan_weight * time
        return 1 + max(math.ceil(left / self._measure), 0)

    def _due_date_news(
        self, table: IntArray, order: int, time: int
    ) -> tuple[list[tuple[BoolArray, IntArray]], FloatArray]:
        dates, chances = self._news[order].news_at(time)
        hidden = self._dates[order][table[:, self._due + order]] == HIDDEN
        into = [(hidden, table[hidden]) for _ in dates]
        for date, (_, rows) in zip(dates.clip(0), into, strict=True):
            rows[:, self._due + order] = np.searchsorted(self._dates[order], date)
        all_chances = np.column_stack([hidden[:, None] * chances, ~hidden])
        return [*into, (~hidden, table[~hidden])], all_chances

    def _forgetting(self, table: IntArray, time: int) -> IntArray:
        """Without what no longer matters of each due date, so that more states are the same."""
        table = table.copy()
        for order, dates in enumerate(self._dates):
            column = table[:, self._due + order]
            column[dates[column] <= time] = 0
            latest_end = np.where(table[:, self._waits + order], NO_DUE_DATE, 0)
            for unit, its in enumerate(self._units):
                latest_end += ((its.order == order) * (time + its.most_time_left))[table[:, unit]]
            is_on_time = (latest_end <= dates[column]) & (dates[column] != HIDDEN)
            column[is_on_time | (latest_end == 0)] = len(dates) - 2
        return table

    def _starts(self, table: IntArray, unit: int, time: int) -> list[tuple[BoolArray, IntArray]]:
        into = []
        for order in range(self._plant.idle):
            can = self._units[unit].can_start(order, time)[table[:, unit]]
            can &= table[:, self._waits + order] == 1
            rows = self._starting(table[can], order, unit) if can.any() else table[:0]
            if self._plant.has_forbidden_sequences:
                can[can] = strands_nothing = self._can_finish(rows)
                rows = rows[strands_nothing]
            into.append((can, rows))
        return [*into, (np.ones(len(table), bool), table)]

    def _can_finish(self, table: IntArray) -> BoolArray:
        """Whether some plan makes all orders that wait, with no forbidden sequence."""
        last = [its.last_product[states] for its, states in zip(self._units, table.T, strict=False)]
        waiting = table[:, self._waits : self._due] @ (1 << np.arange(self._plant.idle))
        shape = *[len(self._plant.products) + 1] * len(last), 1 << self._plant.idle
        keys = np.ravel_multi_index((*last, waiting), shape, mode="wrap")
        distinct, which = np.unique(keys, return_inverse=True)
        cases = np.transpose(np.unravel_index(distinct, shape)).tolist()
        return np.array([self._has_a_plan(*case) for case in cases], bool)[which]

    def _search_for_a_plan(self, *case: int) -> bool:
        """From each unit's last product, and then the orders that wait as the bits of a number."""
        plant, (*last, waiting) = self._plant, case
        return not waiting or any(
            self._has_a_plan(
                *last[:unit], plant.product[order], *last[unit + 1 :], waiting ^ 1 << order
            )
            for order, unit in np.argwhere(plant.can_make).tolist()
            if waiting >> order & 1 and cleaning_time(plant, order, unit, last[unit]) != FORBIDDEN
        )

    def _starting(self, rows: IntArray, order: int, unit: int) -> IntArray:
        rows[:, unit], rows[:, self._waits + order] = self._units[unit].begun[order], 0
        return rows

    def _cost_of_a_step(self, table: IntArray, time: int) -> tuple[FloatArray, BoolArray]:
        """And whether the episode goes on. To stand still with nothing to wait for is barred."""
        plant, waits = self._plant, table[:, self._waits : self._due].any(axis=1)
        runs, changes = np.zeros((2, len(table)), bool)
        for its, states in zip(self._units, table.T, strict=False):
            runs |= its.order[states] != NONE
            changes |= its.following[states, 1] != states
        changes |= time < last_news(plant)
        cost = plant.makespan_weight * (waits | runs) + (table[:, self._due :] == 0) @ plant.weight
        return np.where(waits & ~changes, NEVER, cost), runs | (waits & changes)


def _best_branches(values: FloatArray, following: IntArray) -> tuple[FloatArray, IntArray]:
    """For each state and allowance. Of equal choices, to start an order comes before idling."""
    idle = following.shape[1] - 1
    best = values[following[:, idle]]
    choices = np.full(best.shape, idle, np.int8)
    for order in reversed(range(idle)):
        rows = np.flatnonzero(following[:, order] >= 0)
        rival = values[following[rows, order]]
        gain = best[rows] - rival
        is_better = gain + TIE_BREAK * gain[:, :1] >= 0
        best[rows] = np.where(is_better, rival, best[rows])
        choices[rows] = np.where(is_better, order, choices[rows])
    return best, choices
