"""How one evaluation differs from another, scenario by scenario."""

from typing import NamedTuple

import numpy as np

from batchsched import metrics
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.report.facts.lateness import expected_late_orders, late_orders

ROUNDING = 1e-12  # of a cost, by which sums in another order may differ
FEWEST_ORDERS = 0.01  # A smaller difference in the late orders to expect would not show.
WORTH_NAMING = 0.2  # the least change in an order's chance of being late


class Difference(NamedTuple):
    """From a reference, with the ends of its 95% interval."""

    mean: float
    low: float
    high: float

    @property
    def sign(self) -> int:
        """0 unless the whole interval lies on one side."""
        return (self.low > 0) - (self.high < 0)


def cost_difference(
    ours: ExtendedEvaluation, reference: ExtendedEvaluation, beta: float = 1.0
) -> Difference:
    """In the mean cost of the worst share `beta`. The scenarios must be the same, or paired."""

    def gap(costs: FloatArray, others: FloatArray) -> FloatArray:
        if beta == 1:
            return np.mean(costs - others, axis=-1)
        worst, other = (metrics.conditional_value_at_risk(-each, beta) for each in (costs, others))
        return other - worst

    costs, others = ours.costs, reference.costs
    costs = np.where(np.isclose(costs, others, rtol=ROUNDING, atol=0), others, costs)
    return Difference(*metrics.paired_interval(gap, costs, others))


def late_difference(ours: ExtendedEvaluation, reference: ExtendedEvaluation) -> Difference:
    """In the number of late orders."""
    more = late_orders(ours).sum(axis=1) - late_orders(reference).sum(axis=1)
    return Difference(*metrics.paired_interval(np.mean, more.astype(float)))


def on_late_orders(ours: ExtendedEvaluation, reference: ExtendedEvaluation, cost_sign: int) -> str:
    """The end of a sentence on the cost, and a sentence on the orders that change the most."""
    more = late_difference(ours, reference)
    sign = more.sign if abs(more.mean) >= FEWEST_ORDERS else 0
    joint = "with" if sign in (0, cost_sign) else "but with"
    how_many = {-1: "fewer", 0: "about as many", 1: "more"}[sign]
    now, before = (expected_late_orders(each) for each in (ours, reference))
    ending = f", {joint} {how_many} late orders to expect: {now:,.2f} against {before:,.2f}."
    return ending + _on_single_orders(_chances(ours), _chances(reference))


def _chances(evaluation: ExtendedEvaluation) -> dict[str, float]:
    chances = late_orders(evaluation).mean(axis=0).tolist()
    return dict(zip(evaluation.chance_late, chances, strict=True))


def _on_single_orders(ours: dict[str, float], reference: dict[str, float]) -> str:
    """The count alone would hide that one customer is saved at the price of another."""
    rises = {name: ours[name] - reference[name] for name in ours if name in reference}
    ranked = sorted(rises, key=rises.__getitem__)
    saved = [name for name in ranked[:1] if rises[name] <= -WORTH_NAMING]
    hurt = [name for name in ranked[-1:] if rises[name] >= WORTH_NAMING]
    changes = [
        f'from {reference[name]:.0%} to {ours[name]:.0%} for "{name}"' for name in saved + hurt
    ]
    return f" The chance of being late goes {', and '.join(changes)}." if changes else ""
