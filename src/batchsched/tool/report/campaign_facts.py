"""What each campaign of a plan follows, how long it works, and whether it completes its order."""

from collections.abc import Sequence
from typing import NamedTuple

from batchsched.simulator import Campaign
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.progress import Departed
from batchsched.tool.model.plant import ExtendedPlant


class Before(NamedTuple):
    product: int  # that the unit made last
    free_since: float


def before_each(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], departed: Sequence[Departed] = ()
) -> list[Before]:
    """Work for orders that have left the order book counts too."""
    last = [Before(product, 0) for product in plant.last_product.tolist()]
    every: list[Campaign | Departed] = [*campaigns, *departed]
    before = {}
    for at, work in sorted(enumerate(every), key=lambda each: (each[1].start, each[1].end)):
        before[at] = last[work.unit]
        product = work.product if isinstance(work, Departed) else int(plant.product[work.order])
        last[work.unit] = Before(before[at].product if product is None else product, work.end)
    return [before[at] for at in range(len(campaigns))]


def working_times(schedule: FixedPlan) -> list[int]:
    """The steps of setup and batches in each campaign, which may be only a part of its order."""
    running = {work.order: work.plant for work in schedule.progress.running(schedule.plant)}
    times = []
    for campaign, status, batches in zip(
        schedule.campaigns, schedule.statuses(), schedule.batches(), strict=True
    ):
        plant = running[campaign.order] if status == "running" else schedule.plant_left
        cell = campaign.order, campaign.unit
        times.append(int(plant.setup[cell] + batches * plant.batch_time[cell]))
    return times


def last_parts(campaigns: Sequence[Campaign], statuses: Sequence[str]) -> dict[int, int]:
    """For each order, the position among the campaigns of the one that completes it."""
    turns = sorted(
        range(len(campaigns)), key=lambda at: (statuses[at] != "done", campaigns[at].end)
    )
    return {campaigns[at].order: at for at in turns}
