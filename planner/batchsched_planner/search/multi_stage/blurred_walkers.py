"""The walkers for an uncertain plant with crews or breaks, which follow `blurred_costs.py`."""

from typing import NamedTuple

import numpy as np

from batchsched_planner.search.cooling import Cooling, geometric
from batchsched_planner.search.multi_stage.costs import Heat
from batchsched_planner.search.multi_stage.scenario_timer import SCENARIO_EFFORT
from batchsched_planner.search.multi_stage.walkers import TaskWalkers, Walk

# A sample is kept for so many times the effort of timing it once. A plan then has no time to fit
# itself to the sample's luck.
TIMINGS_PER_SAMPLE = 20
LEAST_PER_SAMPLE = 20_000  # of effort, since each sample costs a call from Python
AIM = 0.7  # of the misses that a deadline is allowed, so that most plans keep it
RAISED = 1.2  # After an epoch with more, the price of a miss is multiplied by this,
LOWERED = 0.93  # and else by this.
MISS_PRICES = (0.1, 1000)  # the least and the most, in the cost of a typical campaign's delay


class Focusing(NamedTuple):
    """Each range runs geometrically, as the walkers cool."""

    cooling: Cooling
    blur: tuple[float, float]  # in typical campaign lengths
    scenarios: tuple[int, int]  # in one sample
    tidiness: tuple[float, float]  # the price of a step of cleaning, in the cost of a step's delay


class BlurredWalkers(TaskWalkers):
    def __init__(self, walk: Walk, focusing: Focusing, rng: np.random.Generator) -> None:
        super().__init__(walk, focusing.scenarios[0], rng)
        self._focusing, self._value_at_risk = focusing, 0.0
        has_deadline = np.isfinite(self.pool.promises["deadline"])
        self.draws = self.draws._replace(miss_prices=self.thermostat.delay_cost * has_deadline)

    def samples_for(self, effort: float) -> int:
        one_timing = SCENARIO_EFFORT * len(self.pool.promises) * self.draws.size
        return 1 + int(effort / (TIMINGS_PER_SAMPLE * one_timing + LEAST_PER_SAMPLE))

    def heat(self) -> Heat:
        focusing, share = self._focusing, self.share_cooled
        return (
            super()
            .heat()
            ._replace(
                tidiness=self.step_cost * geometric(focusing.tidiness, share),
                blur=self.network.typical_duration * geometric(focusing.blur, share),
                value_at_risk=self._value_at_risk,
            )
        )

    def end_epoch(self, epoch: int) -> bool:
        """The judges have just timed each walker's plan in the whole pool."""
        pool, prices = self.pool, self.draws.miss_prices
        misses = np.mean([judge.sheet.misses[: len(prices)] for judge in self.judges], axis=0)
        prices *= np.where(misses > AIM * pool.promises["misses"], RAISED, LOWERED)
        least, most = self.thermostat.delay_cost * np.array(MISS_PRICES)
        prices.clip(least * (prices > 0), most, out=prices)
        if pool.beta < 1:
            costs = [judge.sheet.costs for judge in self.judges]
            self._value_at_risk = float(np.quantile(costs, 1 - pool.beta, axis=1).min())
        size = round(geometric(self._focusing.scenarios, self.share_cooled**2))
        self.draws = self.draws._replace(size=min(size, pool.size))
        return super().end_epoch(epoch)
