"""Whether off-spec batches, or times that have a distribution, explain why an order may be late."""

import math
from typing import NamedTuple

from batchsched.tool.model.distributions import AS_IN_THE_PAPER
from batchsched.tool.model.plant import ExtendedPlant

NOTABLE = 0.1  # of the nominal time, for an overrun or a standard deviation


class BatchRisk(NamedTuple):
    """Of some campaigns in a row, in steps. Each field adds up."""

    nominal: float = 0
    overrun: float = 0  # by how much the first attempts pass the nominal time, on average
    variance_of_times: float = 0
    variance_of_remakes: float = 0

    @property
    def long_delay(self) -> float:
        return self.overrun + 4 * math.sqrt(self.variance_of_times + self.variance_of_remakes)

    def plus(self, other: "BatchRisk") -> "BatchRisk":
        return BatchRisk(*(ours + theirs for ours, theirs in zip(self, other, strict=True)))


def batch_risk(plant: ExtendedPlant, order: int, unit: int) -> BatchRisk:
    batches, listed = int(plant.batches[order, unit]), float(plant.batch_time[order, unit])
    distributions = plant.distributions
    if distributions is None or distributions.of_campaign[order, unit] == AS_IN_THE_PAPER:
        return BatchRisk(batches * listed)
    own = distributions.each[distributions.of_campaign[order, unit]]
    mean, variance, _ = own.cumulants if own.median else (listed, 0, 0)
    of_remakes = own.off_spec * (mean / (1 - own.off_spec)) ** 2
    return BatchRisk(*(batches * each for each in (listed, mean - listed, variance, of_remakes)))


def cause_in_batches(own: BatchRisk, before: BatchRisk, slack: float) -> str | None:
    """For an order that is on time on paper. `before` is of the orders that it waits for."""
    both = own.plus(before)
    if both.overrun > max(slack / 2, NOTABLE * both.nominal):
        whose = "its batches" if own.overrun >= before.overrun else "batches before it"
        return f"{whose} usually take longer than listed"
    if both.variance_of_remakes > both.variance_of_times:
        is_own = own.variance_of_remakes >= before.variance_of_remakes
        return f"{'a batch' if is_own else 'a batch before it'} may be off spec"
    # With less slack than this, any small delay would do, and the slack is the better reason.
    if min(math.sqrt(both.variance_of_times), slack) > NOTABLE * both.nominal:
        is_own = own.variance_of_times >= before.variance_of_times
        return f"{'its batch times' if is_own else 'batch times before it'} vary widely"
    return None
