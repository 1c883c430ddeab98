"""What each campaign of a plan follows, how long it works, and whether it completes its order."""

from collections import defaultdict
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


def states_of(schedule: FixedPlan) -> list[str]:
    """As its `statuses`, but work that is done is "on_hold" until the wait after it is over."""
    campaigns, states = schedule.campaigns, schedule.statuses()
    for at in last_parts(campaigns, states).values():
        complete, end = schedule.completion(campaigns[at]), campaigns[at].end
        if states[at] == "done" and complete > max(end, schedule.progress.now):
            states[at] = "on_hold"
    return states


def cleaning_in_all(schedule: FixedPlan) -> int:
    """The steps of cleaning before the campaigns, and of washes within them."""
    plant, progress = schedule.plant, schedule.progress
    steps = sum(schedule.cleaning()) + progress.cleaning_since(plant)
    in_both = schedule.crew_work_under_way().values()
    steps -= sum(stop.steps for stop in in_both)
    if plant.rules.washes:
        past, reported = progress.washings(plant), set(progress.orders)
        steps += sum(past[work].in_all - past[work].cleaning for work in progress.reported)
        steps += sum(s.steps for s in schedule.stops() if s.is_within and s.task not in reported)
    return steps


def positions(tasks: Iterable[int], last_part: Mapping[int, int]) -> list[int]:
    """Of those of the tasks that have a campaign. A stage that a progress file skips has none."""
    return [last_part[task] for task in tasks if task in last_part]


def last_parts(campaigns: Sequence[Campaign], statuses: Sequence[str]) -> dict[int, int]:
    """For each task, the position among the campaigns of the one that completes it."""
    return {campaigns[at].order: at for at in _in_turn(campaigns, statuses)}


def routes_of(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], statuses: Sequence[str]
) -> dict[int, list[int]]:
    """By each order's last task, the positions of its campaigns. The last completes the order."""
    routes = defaultdict(list)
    for at in _in_turn(campaigns, statuses):
        routes[int(plant.last_task[campaigns[at].order])].append(at)
    return routes


def _in_turn(campaigns: Sequence[Campaign], statuses: Sequence[str]) -> list[int]:
    """Parts may run side by side, so the last is the one that is still open, or that ended last."""
    is_open = [status in ("running", "planned") for status in statuses]
    turns = [(each.order, is_open[at], each.end) for at, each in enumerate(campaigns)]
    return sorted(range(len(campaigns)), key=turns.__getitem__)
