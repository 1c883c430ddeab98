"""What no scheduler can beat from a state: each unit does only the work that it surely has.

That work ends no later than it really does, in every scenario. So this bounds any policy's cost,
and where just one plan remains it is that plan's cost.
"""

import math
from functools import cache, reduce

import numpy as np

from batchsched.exact.block_values import Charges
from batchsched.exact.configurations import Chain, Configuration
from batchsched.exact.distributions import campaign_chances, due_date, last_step, mean_tardiness
from batchsched.exact.expectations import placed
from batchsched.exact.states import NONE, UnitStates
from batchsched.plant import Plant
from batchsched.simulator import released
from batchsched.support.arrays import FloatArray, IntArray

Box = tuple[IntArray, ...]  # some states of each unit, and so all their combinations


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

    def values(
        self, charges: Charges, time: int, configuration: Configuration, box: Box
    ) -> FloatArray:
        """Laid out as `block_values.py` says."""
        plant, first_unit = self._plant, 1 + self._plant.idle
        steps = self._steps[: plant.horizon - time + 1]
        dimensions = first_unit + len(box)

        def done_by(chain: Chain) -> FloatArray:
            done = self._done_by(chain, min(time, self._all_released))[
                box[chain.unit], : len(steps)
            ]
            done[:, -1] = 1
            return done

        def per_state(unit: int, values: FloatArray) -> FloatArray:
            return placed(values, dimensions, first_unit + unit)

        # (states, steps) of each order's end. One that has a choice of units ends no sooner than
        # it would on the first of them, from that unit's best state.
        ends: dict[int, tuple[int, FloatArray]] = {}
        for order, chains in configuration.chains_to.items():
            done = done_by(chains[0])
            if len(chains) > 1:
                done = 1 - np.prod([1 - done_by(c).max(axis=0) for c in chains], axis=0)[None]
            ends[order] = chains[0].unit, np.diff(done, prepend=0)
        mean_ends = [time + per_state(unit, end @ steps) for unit, end in ends.values()]
        units_done = [done_by(chain) for chain in configuration.chains_to_the_end]

        if len(charges.allowances) == 1:
            makespan = time + _mean_of_the_latest(units_done, self._least_makespan - time)
            makespan = reduce(np.maximum, mean_ends, makespan[(None,) * first_unit])
            values = plant.makespan_weight * makespan - charges.allowances[0]
            for order, (unit, end) in ends.items():
                tardiness = charges.mean_tardiness(order, time)[:, : len(steps)] @ end.T
                values = values + placed(tardiness, dimensions, 1 + order, first_unit + unit)
            return values

        # By Jensen's inequality, the cost beyond an allowance is no more at the mean ends.
        last_ends = [time + per_state(u, (1 - d).sum(axis=1)) for u, d in enumerate(units_done)]
        makespan = reduce(np.maximum, [*last_ends, *mean_ends]).clip(self._least_makespan)
        tardiness = np.zeros(makespan.shape)
        for unit, order in enumerate(configuration.last_orders):
            if charges.step_by_step and order != NONE:
                still_running = 1 - done_by(Chain(unit, (), ()))
                late = plant.weight[order] * (time + steps >= plant.due[order])
                tardiness += per_state(unit, still_running @ late)
        for order, end in zip(ends, mean_ends, strict=True):
            if charges.news[order].is_certain:
                tardiness += plant.weight[order] * (end - plant.due[order]).clip(0)
        for_the_makespan = placed(charges.allowances, dimensions, 0) - tardiness
        values = (plant.makespan_weight * makespan - for_the_makespan).clip(0)
        if charges.step_by_step:
            # The last unit's end may keep its spread, as the tardiness can only grow with it.
            last = int(np.argmax([end.min() for end in last_ends]))
            costs = plant.makespan_weight * (time + steps)
            beyond = plant.makespan_weight * (1 - units_done[last])[:, ::-1].cumsum(axis=1)[:, ::-1]
            for state, excess in enumerate(beyond):
                part = (slice(None),) * (first_unit + last) + (state,)
                values[part] = np.maximum(
                    values[part], np.interp(for_the_makespan[part], costs, excess)
                )
        for order, end in zip(ends, mean_ends, strict=True):
            if not charges.news[order].is_certain:
                values = _charged(charges, values, order, time, np.floor(end + 1e-9).astype(int))
        return values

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
    axis = math.prod(np.flatnonzero(np.array(ends.shape) > 1).tolist())
    parts = [
        charges.end_at(order, time, end).of(part, 1 + order)
        for end, part in zip(ends.ravel().tolist(), np.split(values, ends.size, axis), strict=True)
    ]
    return np.concatenate(parts, axis)
