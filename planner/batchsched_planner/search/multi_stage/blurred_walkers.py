"""The walkers for an uncertain plant with crews or breaks. They follow `blurred_costs.py`."""

import numpy as np

from batchsched_planner.search.cooling import geometric
from batchsched_planner.search.multi_stage.anneal import Heat
from batchsched_planner.search.multi_stage.walkers import TaskWalkers

P = dict(
    blur=(5.0, 1.0),
    size=(12, 64),
    z=1.0,
    tidy=(1, 0.2),
    aim=0.7,
    log=0,
    climbing=(2e-2, 1e-3),
    even=(0.3, 0.03),
    epochs=150,
    culled=0.04,
    pre=0.08,
    post=0.05,
    walkers=2,
    power=2,
)


class BlurredWalkers(TaskWalkers):
    def sample(self, size: int) -> "BlurredWalkers":
        super().sample(min(P["size"][0], self.pool.size))
        has_deadline = np.isfinite(self.pool.promises["deadline"])
        self.draws = self.draws._replace(miss_prices=self.thermostat.delay_cost * has_deadline)
        self.threshold = 0.0
        return self

    def heat(self) -> Heat:
        blur = self.network.typical_duration * geometric(P["blur"], self.share_cooled)
        tidiness = self.step_cost * geometric(P["tidy"], self.share_cooled)
        return (
            super()
            .heat()
            ._replace(tidiness=tidiness, blur=blur, value_at_risk=self.threshold, patience=P["z"])
        )

    def end_epoch(self, epoch: int) -> bool:
        pool, prices, delay_cost = self.pool, self.draws.miss_prices, self.thermostat.delay_cost
        misses = np.mean([judge.sheet.misses for judge in self.judges], axis=0)
        prices *= np.where(misses > P["aim"] * pool.promises["misses"], 1.2, 0.93)
        np.clip(prices, 0.1 * delay_cost * (prices > 0), 1e3 * delay_cost, out=prices)
        if pool.beta < 1:
            self.threshold = float(np.quantile(self.judges[0].sheet.costs, 1 - pool.beta))
        size = round(geometric(P["size"], min(self.share_cooled, 1) ** P["power"]))
        self.draws = self.draws._replace(size=min(size, pool.size))
        if P["log"] and epoch % P["log"] == 0:
            print(
                epoch,
                f"T {self.thermostat.temperature:.2f}",
                [round(float(j.sheet.costs.mean()), 1) for j in self.judges],
                [round(b.score.cost, 1) for b in self.bests],
                self.walkers[0].tally["moves"],
                self.walkers[0].sheet.blurring.scatter.round(1),
                prices[prices > 0].round(),
                misses[prices > 0].round(2),
                size,
            )
        return super().end_epoch(epoch)
