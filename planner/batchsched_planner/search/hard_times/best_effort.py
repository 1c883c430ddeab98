"""Which deadlines and fixed starts to give up, where they cannot all be kept.

As few as can be are missed, and those by the least time in all. Ties go to the cheapest schedule.
All of this is at nominal times. Forbidden sequences and the horizon stay hard.
"""

import math
from dataclasses import replace

from batchsched.milp.problem import Sequences
from batchsched.scenarios import generator
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.problem import MissPrices, PlanningProblem
from batchsched_planner.search.search import search
from batchsched_planner.search.search_clock import SearchClock

ROUNDING = 1e-7  # steps, by which the search's sums may differ from a schedule's own


def least_missed(
    plant: ExtendedPlant, done: Progress, clock: SearchClock, seed: int, start: Sequences | None
) -> FixedPlan:
    """A schedule whose progress names the hard times that it loses."""
    problem, rng = PlanningProblem.remaining(plant, done), generator(seed, "search")
    rules = problem.plant.rules
    hard_times = len(rules.deadlines) + len(rules.fixed_starts)
    # Powers of two keep sums exact, so that equal misses are ties and the cost decides.
    faults = 1 / _power_of_two(2 * hard_times + 1)
    durations = problem.duration[problem.orders]

    # At first a long delay counts as several misses, which shows the search the way.
    guide = MissPrices(faults, _power_of_two(durations[durations > 0].mean()))
    found = search(replace(problem, misses=guide), None, rng, clock.seconds_for(0.5), start=start)
    schedule = FixedPlan(plant, found.sequences, done)
    if not found.interrupted:
        span = max(schedule.completion(campaign) for campaign in schedule.campaigns)
        span -= min([0, *rules.deadlines.values()])
        strict = MissPrices(faults, _power_of_two(2 * span * (len(schedule.missed()) + 1)))
        problem, start = replace(problem, misses=strict), found.sequences
        found = search(problem, None, rng, clock.seconds_for(1.0), start=start)
        schedule = FixedPlan(plant, found.sequences, done)
    clock.interrupted |= found.interrupted
    lost = tuple(each._replace(time=each.time + ROUNDING) for each in schedule.missed())
    return replace(schedule, progress=replace(done, lost=lost))


def _power_of_two(least: float) -> float:
    return float(2 ** math.ceil(math.log2(max(least, 1))))
