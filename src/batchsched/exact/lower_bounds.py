"""What no scheduler can beat from a state: each unit does only the work that it surely has.

That work ends no later than it really does, in every scenario. So this bounds any policy's cost,
and where just one plan remains it is that plan's cost.
"""

from collections.abc import Callable
from functools import cache, reduce

import numpy as np

from batchsched.exact.charges import Charges
from batchsched.exact.configurations import Chain, Configuration
from batchsched.exact.distributions import campaign_chances, due_date, last_step, mean_tardiness
from batchsched.exact.expectations import placed
from batchsched.exact.states import NONE, UnitStates
from batchsched.plant import Plant
from batchsched.simulator import released
from batchsched.support.arrays import FloatArray, IntArray

Box = tuple[IntArray, ...]  # some states of each unit, and so all their combinations
NEGLIGIBLE = 1.0  # in steps. To pass over a unit that adds less only loosens the bound.


class LowerBounds:
    def __init__(self, plant: Plant, units: list[UnitStates], least_makespan: int) -> None:
        self._plant, self._units, self._least_makespan = plant, units, least_makespan
        self._steps = np.arange(last_step(plant) + 1)  # from now
        self._all_released = int(max(plant.release.max(), plant.unit_release.max()))
        self._campaign, self._chain_ends = cache(self._campaign_of), cache(self._ends_of)
        ends = np.arange(plant.horizon + 1)
        dues = [due_date(plant, order, plant.horizon) for order in range(plant.idle)]
        # (N, steps) by its end, with nothing known of its due date
        self.tardiness = plant.weight[:, None] * [mean_tardiness(due, ends) for due in dues]
        self._done_by = cache(lambda chain, time: self._chain_ends(chain, time).cumsum(axis=1))
        self._mean_ends = cache(lambda chain, time: self._chain_ends(chain, time) @ self._steps)

    def at_best(self, time: int, configuration: Configuration, box: Box) -> float:
        """Roughly, the mean cost to come from the best of these states. It guides the pruning."""

        def end(chain: Chain) -> float:
            from_now = self._mean_ends(chain, min(time, self._all_released))[box[chain.unit]].min()
            return float(min(time + from_now, self._plant.horizon))

        ends = {order: min(map(end, chains)) for order, chains in configuration.chains_to.items()}
        makespan = max(self._least_makespan, *map(end, configuration.chains_to_the_end))
        tardiness = sum(self.tardiness[order, round(end)] for order, end in ends.items())
        return float(self._plant.makespan_weight * max([makespan, *ends.values()]) + tardiness)

    def values(self, charges: Charges, time: int, where: Configuration, box: Box) -> FloatArray:
        """Laid out as `charges.py` says."""
        steps = self._steps[: self._plant.horizon - time + 1]

        def done_by(chain: Chain) -> FloatArray:
            done = self._done_by(chain, min(time, self._all_released))
            done = done[box[chain.unit], : len(steps)]
            done[:, -1] = 1  # What ends after the horizon counts as ending there.
            return done

        work = _SureWork(charges, time, where, done_by, self._least_makespan)
        if len(charges.allowances) == 1:
            return work.mean_cost()
        spreads = [
            self._spread_of(charges, time, chain, where.last_orders[chain.unit], box[chain.unit])
            for chain in where.chains_to_the_end
            if charges.step_by_step
        ]
        return work.cost_beyond_allowances(spreads)

    def _spread_of(
        self, charges: Charges, time: int, chain: Chain, order: int, states: IntArray
    ) -> FloatArray:
        """(states, allowances) what is beyond each, of the cost of one unit's end and of the
        tardiness still to come of the order that it runs. Later releases are left aside."""
        plant, its = self._plant, self._units[chain.unit]
        if time + self._steps[-1] > plant.horizon:  # which would cut its cost short
            return np.zeros((len(states), len(charges.allowances)))
        end_costs = plant.makespan_weight * (time + self._steps)
        ends = self._chain_ends(chain, min(time, self._all_released))[states]
        spread = ends @ (end_costs[:, None] - charges.allowances).clip(0)
        if (running := its.order[states] != NONE).any():
            rest = self._chain_ends(chain, self._all_released)[its.just_free[order]]
            left = np.arange(its.time_left.shape[1])
            late = plant.weight[order] * (time + left - max(time, plant.due[order])).clip(0)
            costs = end_costs[rest > 0] + (plant.makespan_weight * left + late)[:, None]
            beyond = (costs[:, None] - charges.allowances[:, None]).clip(0) @ rest[rest > 0]
            spread[running] = its.time_left[states[running]] @ beyond
        return spread

    def _ends_of(self, chain: Chain, time: int) -> FloatArray:
        """(states, steps) the chance that the chain ends so many steps from now."""
        plant, (unit, in_turn, in_any_order), steps = self._plant, chain, self._steps
        if in_any_order:
            before = self._chain_ends(Chain(unit, in_turn, in_any_order[:-1]), time)
            return before @ self._campaign(in_any_order[-1], unit)
        states = self._units[unit]
        if not in_turn:
            return _spread(states.time_left, np.arange(states.time_left.shape[1]), len(steps))
        order, cleaning = in_turn[-1], states.cleaning_left[:, in_turn[-1], None].clip(0)
        if len(in_turn) > 1:
            cleaning = plant.cleaning(unit)[plant.product[in_turn[-2]], plant.product[order]]
        starts = np.maximum(steps + cleaning, released(plant, order, unit) - time)
        free = self._chain_ends(Chain(unit, in_turn[:-1], ()), time)
        return _spread(free, starts, len(steps)) @ self._campaign(order, unit)

    def _campaign_of(self, order: int, unit: int) -> FloatArray:
        """(steps, steps) from its start to its end."""
        lengths = campaign_chances(self._plant, order, unit)
        ends = self._steps[:, None] + np.arange(len(lengths))
        return _spread(np.broadcast_to(lengths, ends.shape), ends, len(self._steps))


class _SureWork:
    """From one box of states. `done_by` gives the (states, steps) chances that a chain is done."""

    def __init__(
        self,
        charges: Charges,
        time: int,
        where: Configuration,
        done_by: Callable[[Chain], FloatArray],
        least_makespan: int,
    ) -> None:
        self._charges, self._plant, self._time, self._where = charges, charges.plant, time, where
        self._done_by, self._least_makespan = done_by, least_makespan
        self._first_unit = 1 + self._plant.idle  # among the axes
        self._dimensions = self._first_unit + len(where.units)
        self._units_done = [done_by(chain) for chain in where.chains_to_the_end]
        self._steps = time + np.arange(self._units_done[0].shape[1])
        # By waiting order, a unit and the (states, steps) chances of its end. One that has a choice
        # of units ends no sooner than on the quickest of them, each from its best state.
        self._ends: dict[int, tuple[int, FloatArray]] = {}
        for order, chains in where.chains_to.items():
            done = done_by(chains[0])
            if len(chains) > 1:
                done = 1 - np.prod([1 - done_by(c).max(axis=0) for c in chains], axis=0)[None]
            self._ends[order] = chains[0].unit, np.diff(done, prepend=0)
        self._mean_ends = {
            order: self._on_its_axis(unit, end @ self._steps)
            for order, (unit, end) in self._ends.items()
        }

    def mean_cost(self) -> FloatArray:
        from_now = _mean_of_the_latest(self._units_done, self._least_makespan - self._time)
        makespan = self._time + from_now[(None,) * self._first_unit]
        makespan = reduce(np.maximum, self._mean_ends.values(), makespan)
        values = self._plant.makespan_weight * makespan - self._charges.allowances[0]
        for order, (unit, end) in self._ends.items():
            late = self._charges.mean_tardiness(order, self._time)[:, : len(self._steps)] @ end.T
            values = values + placed(late, self._dimensions, 1 + order, self._first_unit + unit)
        return values

    def cost_beyond_allowances(self, spreads: list[FloatArray]) -> FloatArray:
        """By Jensen's inequality, it is no more if all work ends at its mean time."""
        charges = self._charges
        last_ends = [
            self._on_its_axis(unit, self._time + (1 - done).sum(axis=1))
            for unit, done in enumerate(self._units_done)
        ]
        makespan = reduce(np.maximum, [*last_ends, *self._mean_ends.values()])
        running = [self._tardiness_of_running(unit) for unit in self._where.units]
        allowed = placed(charges.allowances, self._dimensions, 0) - sum(
            (self._on_its_axis(unit, late) for unit, late in enumerate(running)),
            self._tardiness_of_waiting() + np.zeros(makespan.shape),
        )
        makespan_cost = self._plant.makespan_weight * makespan.clip(self._least_makespan)
        values = (makespan_cost - allowed).clip(0)
        # One unit may keep its spread, since the others' tardiness can only grow with its times.
        for unit, spread in enumerate(spreads):
            for state in np.flatnonzero(spread[:, 0] > NEGLIGIBLE):
                part = (slice(None),) * (self._first_unit + unit) + (state,)
                left = allowed[part] + running[unit][state]
                excess = np.interp(left, charges.allowances, spread[state])
                values[part] = np.maximum(values[part], excess)
        for order, end in self._mean_ends.items():
            if not charges.news[order].is_certain:
                values = _charged(charges, values, order, self._time, (end + 1e-9).astype(int))
        return values

    def _tardiness_of_running(self, unit: int) -> FloatArray:
        """(states,) what is still to come of it, if it is charged step by step."""
        plant, order = self._plant, self._where.last_orders[unit]
        is_late = self._charges.step_by_step & (self._steps >= plant.due[order])
        return (1 - self._done_by(Chain(unit, (), ()))) @ (plant.weight[order] * is_late)

    def _tardiness_of_waiting(self) -> FloatArray | float:
        """Of those whose due date is certain."""
        return sum(
            self._plant.weight[order] * (end - self._plant.due[order]).clip(0)
            for order, end in self._mean_ends.items()
            if self._charges.news[order].is_certain
        )

    def _on_its_axis(self, unit: int, by_state: FloatArray) -> FloatArray:
        return placed(by_state, self._dimensions, self._first_unit + unit)


def _spread(chances: FloatArray, steps: IntArray, length: int) -> FloatArray:
    """Each row's chances, added up at their steps. Later ones count as the last."""
    result = np.zeros((len(chances), length))
    np.add.at(result, (np.arange(len(chances))[:, None], steps.clip(max=length - 1)), chances)
    return result


def _mean_of_the_latest(done_by: list[FloatArray], at_least: int) -> FloatArray:
    """Of independent units, from the (states, steps) chances that each has ended by then."""
    half, steps = len(done_by) // 2, done_by[0].shape[1]

    def all_of(units: list[FloatArray]) -> FloatArray:
        may_be_done = (np.arange(steps) >= at_least).astype(float)[None]
        return reduce(lambda a, b: (a[:, None] * b).reshape(-1, steps), units, may_be_done)

    steps_when_done = all_of(done_by[:half]) @ all_of(done_by[half:]).T
    return steps - steps_when_done.reshape([len(unit) for unit in done_by])


def _charged(
    charges: Charges, values: FloatArray, order: int, time: int, ends: IntArray
) -> FloatArray:
    """With an order's tardiness, where its end depends on the state of one unit at most."""
    if ends.size == 1:
        return charges.end_at(order, time, ends.item()).of(values, 1 + order)
    axis = int(np.argmax(ends.shape))
    parts = [
        charges.end_at(order, time, end).of(part, 1 + order)
        for end, part in zip(ends.ravel().tolist(), np.split(values, ends.size, axis), strict=True)
    ]
    return np.concatenate(parts, axis)
