"""The cost of a plan over many scenarios: its mean, or its CVaR.

The CVaR (conditional value at risk) is the mean of the worst fraction β of the scenarios. Each loop
over scenarios is a small function of float32 arrays, so that it compiles to vector instructions.
"""

from typing import Any

import numpy as np

from batchsched.rollouts.timing import end_of
from batchsched.support.compiled import inlined, inner
from batchsched_planner.search.annealing.memory import Samples, Shop, Workspace

f32 = np.float32


@inner
def _reset(target: Any, source: Any, zeroed: Any) -> None:
    """Copy one array and clear another."""
    for scenario in range(len(target)):
        target[scenario] = source[scenario]
        zeroed[scenario] = 0


@inner
def _add_campaign(
    shop: Shop, ends: Any, tardiness: Any, duration: Any, due: Any, cleaning: Any, job: Any
) -> None:
    earliest, weight = f32(job.earliest), f32(job.weight)
    completion_weight = f32(shop.completion_weight)
    for scenario in range(len(ends)):
        end = end_of(ends[scenario], cleaning, earliest, duration[scenario])
        ends[scenario] = end
        tardiness[scenario] += weight * max(end - due[scenario], f32(0)) + completion_weight * end


@inner
def sample_unit(
    shop: Shop, samples: Samples, work: Workspace, row: int, unit: int, keep: int, new_orders: Any
) -> None:
    """Fill a row of ends and tardiness, for the unit's slots up to `keep` and then new orders.

    This is for plants with the paper's timing. `sampled_breaks.py` does it for the others.
    """
    ends, tardiness = work.ends[row], work.tardiness[row]
    _reset(ends, samples.last_end[unit], tardiness)
    table = shop.plant.units[unit].cleaning_table
    product = work.slots[unit, 0].product
    length = keep + len(new_orders)
    for before in range(length):  # the number of orders before this one
        order = work.slots[unit, before + 1].order if before < keep else new_orders[before - keep]
        job = shop.jobs[unit, order]
        cleaning = max(shop.plant.cleaning_tables[table, product, job.product], 0)
        duration, due = samples.duration[job.campaign], samples.due[order]
        _add_campaign(shop, ends, tardiness, duration, due, f32(cleaning), job)
        product = job.product
    work.totals[0].effort += (length + 1) * (2 + len(ends) // 24)


@inner
def _add_unit(makespans: Any, costs: Any, ends: Any, tardiness: Any) -> None:
    for scenario in range(len(costs)):
        makespans[scenario] = max(makespans[scenario], ends[scenario])
        costs[scenario] += tardiness[scenario]


@inner
def sampled_cost(shop: Shop, samples: Samples, work: Workspace, sides: int, limit: float) -> float:
    """With the first `sides` changes made. Anything above `limit` may stand for a higher cost."""
    makespans, costs = work.scratch, work.costs
    units = len(work.units)
    _reset(costs, samples.sunk, makespans)
    for unit in range(units):
        row = unit
        for side in range(sides):
            if work.changes[side].unit == unit:
                row = units + side
        _add_unit(makespans, costs, work.ends[row], work.tardiness[row])
    for scenario in range(len(costs)):
        costs[scenario] += f32(shop.plant.makespan_weight) * makespans[scenario]
    work.totals[0].effort += (units + 4) * (1 + len(costs) // 32)

    # The mean of any fraction β of the scenarios is a lower bound on the CVaR. Those that were
    # worst before the move give a close one.
    bound = _weighted_sum(costs, work.weights)
    if samples.beta == 1 or bound > limit:
        return float(bound)
    work.totals[0].effort += 4 * len(costs)
    return mean_of_the_worst(costs, work.scratch, samples.beta)


@inlined
def mean_of_the_worst(costs: Any, scratch: Any, beta: float) -> float:
    """The CVaR, by Rockafellar and Uryasev's formula."""
    threshold = _value_at_risk(costs, scratch, beta)
    excess = 0.0
    for cost in costs:
        excess += max(cost - threshold, 0)
    return float(threshold + excess / (beta * len(costs)))


@inner
def weigh_worst_scenarios(samples: Samples, work: Workspace) -> None:
    """Spread a weight of 1 over the worst scenarios of the cost that was sampled last."""
    costs, weights = work.costs, work.weights
    full_weight = 1 / (samples.beta * len(costs))
    if samples.beta == 1:
        for scenario in range(len(costs)):
            weights[scenario] = full_weight
        return
    threshold = _value_at_risk(costs, work.scratch, samples.beta)
    weight_left = 1.0
    for scenario in range(len(costs)):
        weights[scenario] = full_weight if costs[scenario] > threshold else 0.0
        weight_left -= weights[scenario]
    for scenario in range(len(costs)):
        if costs[scenario] == threshold:
            weights[scenario] = max(min(full_weight, weight_left), 0)
            weight_left -= weights[scenario]


@inner
def _weighted_sum(values: Any, weights: Any) -> float:
    """Four running sums, since one would wait on itself."""
    a = b = c = d = 0.0
    for block in range(len(values) // 4):
        a += np.float64(values[4 * block]) * weights[4 * block]
        b += np.float64(values[4 * block + 1]) * weights[4 * block + 1]
        c += np.float64(values[4 * block + 2]) * weights[4 * block + 2]
        d += np.float64(values[4 * block + 3]) * weights[4 * block + 3]
    for rest in range(len(values) // 4 * 4, len(values)):
        a += np.float64(values[rest]) * weights[rest]
    return a + b + c + d


@inner
def _value_at_risk(costs: Any, scratch: Any, beta: float) -> Any:
    """The ⌊βS⌋-th highest cost, by quickselect. NumPy's would allocate."""
    rank = max(1, int(beta * len(costs) + 1e-9))
    size = len(costs)
    for scenario in range(size):
        scratch[scenario] = costs[scenario]
    while True:
        pivot = scratch[size // 2]
        higher = equal = 0
        for scenario in range(size):
            higher += scratch[scenario] > pivot
            equal += scratch[scenario] == pivot
        if rank <= higher:
            direction = f32(1)
        elif rank <= higher + equal:
            return pivot
        else:
            direction = f32(-1)
            rank -= higher + equal
        # Keep the costs on that side of the pivot. Each is written, and counted only if it is
        # kept, since the processor would guess an `if` wrong half of the time.
        kept = 0
        for scenario in range(size):
            scratch[kept] = cost = scratch[scenario]
            kept += direction * cost > direction * pivot
        size = kept
