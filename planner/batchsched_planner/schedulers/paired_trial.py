"""Which of two schedulers is cheaper on a plant, from as few selection scenarios as will tell.

Two that react part ways early in an episode, so a few scenarios can mislead by a tenth of the
cost. The trial therefore starts from what other plants have shown, and updates that normal prior.
"""

from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import Scheduler
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.model.plant import ExtendedPlant

AT_A_TIME = 4  # scenarios, and so also the fewest
MOST_SCENARIOS = 96  # however small the plant
USUAL_SCATTER = 0.2  # the standard deviation of one scenario's gain, as a share of the cost
TRUST_IN_THAT = 4  # as if it had been seen in so many scenarios
CLEAR = 1.5  # standard errors


class Gain(NamedTuple):
    """What is believed of one scheduler's gain over another, as a share of the cost."""

    mean: float
    error: float

    def after(self, gains: FloatArray) -> "Gain":
        """These have been seen, one in each scenario."""
        squares = TRUST_IN_THAT * USUAL_SCATTER**2 + len(gains) * gains.var()
        variance = squares / (TRUST_IN_THAT + len(gains) - 1) / len(gains)  # of their mean
        weight = self.error**2 / (self.error**2 + variance)
        return Gain(self.mean + weight * (gains.mean() - self.mean), np.sqrt(weight * variance))


def is_cheaper(
    plant: ExtendedPlant, scheduler: Scheduler, rival: Scheduler, prior: Gain, most_orders: int
) -> bool:
    """The trial ends once that is clear, or once its scenarios have held `most_orders` in all."""
    scenarios = selection_scenarios(plant, most_orders)
    costs, gain = np.zeros((2, 0)), prior
    for first in range(0, len(scenarios), AT_A_TIME):
        some = scenarios[first : first + AT_A_TIME]
        costs = np.hstack([costs, [_costs(plant, each, some) for each in (scheduler, rival)]])
        gain = prior.after((costs[1] - costs[0]) / (costs.mean() or 1))
        if abs(gain.mean) > CLEAR * gain.error:
            break
    return bool(gain.mean > 0)


def selection_scenarios(plant: ExtendedPlant, orders: int) -> Scenarios:
    return draw_scenarios(plant, count_to_hold(plant, orders), stream="selection")


def count_to_hold(plant: ExtendedPlant, orders: int) -> int:
    """About as many scenarios as hold so many orders in all."""
    return int(np.clip(orders / expected_orders(plant), AT_A_TIME, MOST_SCENARIOS))


def expected_orders(plant: ExtendedPlant) -> float:
    return plant.booked + plant.rules.orders_to_come(0)


def _costs(plant: ExtendedPlant, scheduler: Scheduler, scenarios: Scenarios) -> FloatArray:
    """A broken rule must never look cheap."""
    result = evaluate(plant, scheduler, scenarios)
    return result.costs + plant.horizon * plant.time_step * ~result.feasible
