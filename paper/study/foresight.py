"""A lower bound on any scheduler's CVaR, from one that knows more than any can.

It knows all batch times from the start, and each due date that would be confirmed before the step
`EARLY`. At that step it learns all other due dates. So it has two decisions: what to start before
that step, and how to go on. The bound is sampled, and so holds with about 95% confidence.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from batchsched.exact.fixed_plan import BestPlan, FixedPlans
from batchsched.exact.states import DueDateNews
from batchsched.exact.unit_plans import cost_distribution
from batchsched.milp.problem import Sequences
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.simulator import start_of
from batchsched.support.arrays import FloatArray, IntArray

EARLY = 18  # Sooner, it could wait for the due dates at little cost. Later, it would know more.
STARTS = 300  # sampled cases of what it knows from the start
DUE_DATES = 1000  # sampled for each of those. With few, its first decision would fit their luck.
ONE_SIDED_95 = 1.645


def partial_foresight(plant: Plant, plan: BestPlan, beta: float, seed: int, effort: float) -> float:
    """In steps. `plan` is the best fixed one for the CVaR, and only the gain on it is sampled."""
    plans = {tuple(unit.orders for unit in each): each for each in FixedPlans(plant)}
    allowances = np.arange(int(plan.value / plant.time_step) + 1)
    scenarios = draw_scenarios(plant, max(round(effort * STARTS), 2), seed=seed)
    rng, gains = generator(seed, "test", part=4), []
    for index in range(len(scenarios)):
        due = _due_dates(plant, scenarios.due[index], rng)
        gains.append(_gain(plant, list(plans), plan.sequences, scenarios[index], due, allowances))
    most_gain = np.mean(gains, axis=0) + ONE_SIDED_95 * np.std(gains, axis=0) / np.sqrt(len(gains))
    costs = cost_distribution(plans[plan.sequences])
    planned = (costs.values - allowances[:, None]).clip(0) @ costs.chances
    return float((allowances + (planned - most_gain).clip(0) / beta).min())


def _due_dates(plant: Plant, drawn: IntArray, rng: np.random.Generator) -> IntArray:
    """(N, DUE_DATES) that agree with what is known of the drawn ones before `EARLY`."""
    due = np.repeat(drawn[:, None], DUE_DATES, axis=1)
    for order, date in enumerate(drawn):
        news = DueDateNews(plant, order)
        later = news.known_from >= EARLY
        if date in news.dates[later]:
            at_most = news.chances[later].cumsum() / news.chances[later].sum()
            evenly = (rng.permutation(DUE_DATES) + rng.random(DUE_DATES)) / DUE_DATES
            due[order] = news.dates[later][at_most[:-1].searchsorted(evenly)]
    return due


def _gain(
    plant: Plant,
    plans: list[Sequences],
    best_plan: Sequences,
    scenario: Scenarios,
    due: IntArray,
    allowances: IntArray,
) -> FloatArray:
    """For each allowance, by how much it lowers the best plan's expected cost beyond that."""
    ways = {
        (unit, orders): list(_ways(plant, scenario, due, unit, orders))
        for unit, orders in {pair for plan in plans for pair in enumerate(plan)}
    }

    def cost(units: tuple[tuple[tuple[int, ...], int, FloatArray], ...]) -> FloatArray:
        _, ends, tardiness = zip(*units, strict=True)
        return plant.makespan_weight * max(ends) + sum(tardiness)

    least: dict[Sequences, FloatArray] = defaultdict(lambda: np.full(DUE_DATES, np.inf))
    for plan in plans:
        for units in product(*(ways[pair] for pair in enumerate(plan))):
            early = tuple(orders for orders, _, _ in units)
            least[early] = np.minimum(least[early], cost(units))
    planned = cost(tuple(ways[pair][-1] for pair in enumerate(best_plan)))
    excess = _mean_excess(np.array([planned, *least.values()]), allowances)
    return excess[0] - excess[1:].min(axis=0)


def _ways(
    plant: Plant, scenario: Scenarios, due: IntArray, unit: int, orders: tuple[int, ...]
) -> Iterator[tuple[tuple[int, ...], int, FloatArray]]:
    """The orders that start before `EARLY`, the end and the tardiness. Last comes no waiting."""
    for count in range(len(orders) + 1):
        last_product, end, tardiness = plant.last_product[unit], 0, np.zeros(DUE_DATES)
        for turn, order in enumerate(orders):
            start = int(start_of(plant, order, unit, last_product, end, EARLY * (turn >= count)))
            if turn < count and start >= EARLY:
                return
            last_product, end = (
                plant.product[order],
                start + scenario.duration(plant, order, unit)[0],
            )
            tardiness += plant.weight[order] * (end - due[order]).clip(0)
        yield orders[:count], end, tardiness


def _mean_excess(costs: FloatArray, allowances: IntArray) -> FloatArray:
    """(rows, allowances) of whole costs, by counting how often each occurs."""
    beyond = len(allowances)
    places = np.arange(len(costs))[:, None] * beyond + costs.clip(max=beyond - 1).astype(int)
    shares = np.bincount(places.ravel(), minlength=len(costs) * beyond).reshape(-1, beyond)
    short_of = (allowances - allowances[:, None]).clip(0)  # from a cost to an allowance
    return costs.mean(axis=1)[:, None] - allowances + shares @ short_of / costs.shape[1]
