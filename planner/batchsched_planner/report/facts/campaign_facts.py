"""What each campaign of a plan follows, how long it works, and whether it completes its order."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from batchsched.plant import NO_PRODUCT
from batchsched.simulator import Campaign
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import cleaning_after
from batchsched_planner.engine.reported.progress import Departed, Progress
from batchsched_planner.model.plant import ExtendedPlant


class Before(NamedTuple):
    product: int  # that the unit made last
    free_since: float  # when the cleaning could begin, or go on
    cleaning: int  # the steps from then on


def before_each(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], progress: Progress | None = None
) -> list[Before]:
    """Work for orders that have left the order book counts too."""
    progress = progress or Progress()
    last = [(product, 0.0) for product in plant.last_product.tolist()]
    idle, before = progress.idle_units(plant), {}
    every: list[Campaign | Departed] = [*campaigns, *progress.departed]
    for at, work in sorted(enumerate(every), key=lambda each: (each[1].start, each[1].end)):
        unit, (product, free_since) = work.unit, last[work.unit]
        if isinstance(work, Departed):
            last[unit] = NO_PRODUCT if work.product is None else work.product, work.end
            continue
        last[unit] = int(plant.product[work.order]), work.end
        cleaning = cleaning_after(plant, unit, product)
        if work.end > progress.now and (state := idle.pop(unit, None)):
            free_since = state.free
            cleaning = cleaning if state.cleaning is None else state.cleaning
        before[at] = Before(product, free_since, max(int(cleaning[plant.product[work.order]]), 0))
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


def all_done(schedule: FixedPlan) -> float:
    """At nominal times, and not before now."""
    return max([schedule.progress.now, *map(schedule.completion, schedule.campaigns)])


def cleaning_in_all(schedule: FixedPlan) -> int:
    """The steps of cleaning before the campaigns, and of washes within them."""
    while_idle = schedule.progress.cleaning_since(schedule.plant)
    while_idle -= sum(stop.steps for stop in schedule.crew_work_under_way().values())  # in both
    return sum(schedule.cleaning()) + while_idle + sum(washes_within(schedule))


def washes_within(schedule: FixedPlan) -> list[int]:
    """The steps of washing between the batches of each campaign."""
    if not schedule.plant.rules.washes:
        return [0] * len(schedule.campaigns)
    past, to_come = schedule.progress.washings(schedule.plant), Counter[int]()
    for stop in schedule.stops():
        to_come[stop.task] += stop.steps * stop.is_within
    return [
        to_come[campaign.order] if work is None else past[work].in_all - past[work].cleaning
        for campaign, work in zip(schedule.campaigns, schedule.reports(), strict=True)
    ]


def positions(tasks: Iterable[int], last_part: Mapping[int, int]) -> list[int]:
    """Of those of the tasks that have a campaign. A stage that a progress file skips has none."""
    return [last_part[task] for task in tasks if task in last_part]


def last_parts(campaigns: Sequence[Campaign], statuses: Sequence[str]) -> dict[int, int]:
    """For each task, the position among the campaigns of the one that completes it."""
    turns = sorted(
        range(len(campaigns)), key=lambda at: (statuses[at] != "done", campaigns[at].end)
    )
    return {campaigns[at].order: at for at in turns}
