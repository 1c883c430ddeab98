"""The mean or CVaR of the cost after a move, over scenarios side by side."""

from typing import Any

import numpy as np

from batchsched.rollouts.timing import end_of
from batchsched.support.compiled import index, inner
from batchsched.tool.search.known_times import EFFORT_WITH_BREAKS, timed_end
from batchsched.tool.search.memory import Samples, Shop, Work

f32, f64 = np.float32, np.float64


@inner
def _start_unit(last_end: Any, ends: Any, tardiness: Any) -> None:
    for s in range(len(ends)):
        ends[s], tardiness[s] = last_end[s], 0


@inner
def _add_campaign(
    ends: Any, tardiness: Any, duration: Any, due: Any, cleaning: Any, earliest: Any, weight: Any
) -> None:
    for s in range(len(ends)):
        end = end_of(ends[s], cleaning, earliest, duration[s])
        ends[s] = end
        tardiness[s] += weight * max(end - due[s], f32(0))


@inner
def sample_unit(
    shop: Shop, samples: Samples, work: Work, row: int, unit: int, keep: int, more: Any
) -> None:
    """Fill a row of ends and tardiness: the unit's slots up to `keep`, then `more` orders."""
    ends, tardiness = work.ends[row], work.tardiness[row]
    _start_unit(samples.last_end[unit], ends, tardiness)
    product = work.slots[unit, 0].product
    for at in range(keep + len(more)):
        order = work.slots[unit, at + 1].order if at < keep else more[at - keep]
        job = shop.jobs[unit, order]
        cleaning = max(shop.cleaning_tables[shop.cleaning_table[unit], product, job.product], 0)
        duration, due = samples.duration[job.campaign], samples.due[order]
        if shop.has_breaks:
            for s in range(len(ends)):
                ends[s] = timed_end(
                    shop, index(unit), order, f64(ends[s]), np.int32(cleaning), f64(duration[s])
                )[0]
                tardiness[s] += job.weight * max(ends[s] - due[s], 0)
            work.totals[0].effort += EFFORT_WITH_BREAKS * len(ends)
        else:
            costs = f32(cleaning), f32(job.earliest), f32(job.weight)
            _add_campaign(ends, tardiness, duration, due, *costs)
        product = job.product
    work.totals[0].effort += (keep + len(more) + 1) * (2 + len(ends) // 24)


@inner
def _add_unit(makespan: Any, costs: Any, ends: Any, tardiness: Any) -> None:
    for s in range(len(costs)):
        makespan[s] = max(makespan[s], ends[s])
        costs[s] += tardiness[s]


@inner
def sampled_cost(shop: Shop, samples: Samples, work: Work, sides: int, limit: float) -> float:
    """With the first `sides` changes made. Anything above `limit` may stand for a higher cost."""
    makespan, costs, units = work.costs[0], work.costs[1], len(work.units)
    _start_unit(samples.sunk, costs, makespan)
    for unit in range(units):
        row = unit
        for side in range(sides):
            row = units + side if work.changes[side].unit == unit else row
        _add_unit(makespan, costs, work.ends[row], work.tardiness[row])
    for s in range(len(costs)):
        costs[s] += f32(shop.makespan_weight) * makespan[s]
    work.totals[0].effort += (units + 4) * (1 + len(costs) // 32)

    # The mean of any scenarios of the right number is a lower bound on the CVaR.
    bound = _weighted_sum(costs, work.costs[2])
    if samples.beta == 1 or bound > limit:
        return float(bound)
    work.totals[0].effort += 4 * len(costs)
    threshold = _value_at_risk(costs, makespan, samples.beta)
    excess = 0.0
    for cost in costs:
        excess += max(cost - threshold, 0)
    return float(threshold + excess / (samples.beta * len(costs)))


@inner
def mark_worst(samples: Samples, work: Work) -> None:
    """Spread a weight of 1 over the worst scenarios of the cost that was sampled last."""
    costs, weights = work.costs[1], work.costs[2]
    each = 1 / (samples.beta * len(costs))
    if samples.beta == 1:
        weights[:] = each
        return
    threshold, left = _value_at_risk(costs, work.costs[0], samples.beta), 1.0
    for s in range(len(costs)):
        weights[s] = each * (costs[s] > threshold)
        left -= weights[s]
    for s in range(len(costs)):
        if costs[s] == threshold:
            weights[s] = max(min(each, left), 0)
            left -= weights[s]


@inner
def _weighted_sum(values: Any, weights: Any) -> float:
    """Four running sums, since one would wait on itself. The length is a multiple of 4."""
    a = b = c = d = 0.0
    for s in range(len(values) // 4):
        a += np.float64(values[4 * s]) * weights[4 * s]
        b += np.float64(values[4 * s + 1]) * weights[4 * s + 1]
        c += np.float64(values[4 * s + 2]) * weights[4 * s + 2]
        d += np.float64(values[4 * s + 3]) * weights[4 * s + 3]
    return a + b + c + d


@inner
def _value_at_risk(costs: Any, scratch: Any, beta: float) -> Any:
    """The ⌊βS⌋-th highest cost, by quickselect. NumPy's would allocate."""
    rank, size = max(1, int(beta * len(costs) + 1e-9)), len(costs)
    for s in range(size):
        scratch[s] = costs[s]
    while True:
        pivot, higher, equal = scratch[size // 2], 0, 0
        for s in range(size):
            higher, equal = higher + (scratch[s] > pivot), equal + (scratch[s] == pivot)
        if higher < rank <= higher + equal:
            return pivot
        sign, kept = f32(1 if rank <= higher else -1), 0
        rank -= (higher + equal) * (rank > higher)
        for s in range(size):
            scratch[kept] = value = scratch[s]
            kept += sign * value > sign * pivot
        size = kept
