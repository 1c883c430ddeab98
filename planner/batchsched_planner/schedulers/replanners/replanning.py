"""A follower, a kernel and a judge, put together for one episode.

Where there is progress, the first plan holds just the orders that are left.
"""

from functools import lru_cache, partial

from batchsched.milp.problem import Sequences
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.reservations import plan_at
from batchsched_planner.schedulers.replanners.follower import Follower
from batchsched_planner.schedulers.replanners.judges import ClearGain, best_at_mean_times
from batchsched_planner.schedulers.replanners.kernel import checks_risk, durations_of
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, OVER_SCENARIOS, Margins
from batchsched_planner.schedulers.replanners.multi_stage_plan import MultiStagePlan
from batchsched_planner.schedulers.replanners.multi_stage_search import MultiStageSearch
from batchsched_planner.schedulers.replanners.one_stage_plan import OneStagePlan
from batchsched_planner.schedulers.replanners.one_stage_search import OneStageSearch
from batchsched_planner.search.annealing.tours import sequences_of, tour_of

FIRST_EFFORT = 5e8  # at most, for the plan of the order book
EFFORT_TO_OPEN = 50.0  # The first choices matter most, and are made once for all episodes.


@lru_cache(maxsize=4)
def plan_of_the_rest(plant: ExtendedPlant, stretch: float | None, done: Progress) -> Sequences:
    return plan_at(plant, durations_of(plant, stretch), FIRST_EFFORT, done)


def follower_of(
    plant: ExtendedPlant,
    first_plan: Sequences,
    margins: Margins,
    done: Progress | None,
    effort: float = 1.0,
    beta: float = 1.0,
) -> Follower:
    """`effort` is for a search at mean times, and `beta` for one over scenarios."""
    plan: OneStagePlan | MultiStagePlan
    if plant.rules.is_multi_stage:
        plan = MultiStagePlan(plant, MultiStageSearch(plant, margins, done), first_plan)
    else:
        plan = OneStagePlan(plant, OneStageSearch(plant, margins, done), first_plan)
    # The first plan was made without the margins' prices, and perhaps without scenarios.
    is_stale = bool(done) or margins not in (NO_MARGINS, OVER_SCENARIOS)
    if margins.stretch is None:
        last_word = plan.search.best_opening if isinstance(plan, OneStagePlan) else None
        return Follower(plant, plan, ClearGain(plan.search, beta, last_word), is_stale or beta < 1)
    judge = partial(best_at_mean_times, plan.search, effort, checks_risk(plant))
    return Follower(plant, plan, judge, is_stale or checks_risk(plant))


def with_the_best_opening(plant: ExtendedPlant, first_plan: Sequences) -> Sequences:
    """For the mean cost on one stage, as `shared_queues.py` describes."""
    search = OneStageSearch(plant, OVER_SCENARIOS, done=None)
    _, samples = search.scenarios_from_now()
    present = search.searched(tour_of(first_plan), samples, effort=0)
    best = search.best_opening(present, samples, EFFORT_TO_OPEN)
    return sequences_of(best.plan, search.orders)
