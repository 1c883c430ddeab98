"""A follower, a kernel and a judge, put together for one episode.

Where there is progress, the first plan holds just the orders that are left.
"""

from functools import lru_cache, partial

from batchsched.milp.problem import Sequences
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.reservations import NOTHING_BEGUN, plan_at
from batchsched_planner.schedulers.replanners.follower import Follower
from batchsched_planner.schedulers.replanners.judges import ClearGain, best_at_mean_times
from batchsched_planner.schedulers.replanners.kernel import durations_of
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, Margins
from batchsched_planner.schedulers.replanners.multi_stage_plan import MultiStagePlan
from batchsched_planner.schedulers.replanners.multi_stage_search import MultiStageSearch
from batchsched_planner.schedulers.replanners.one_stage_plan import OneStagePlan
from batchsched_planner.schedulers.replanners.one_stage_search import OneStageSearch
from batchsched_planner.search.annealing.tours import sequences_of, tour_of

FIRST_EFFORT = 5e8  # at most, for the plan of the order book
MOST_ORDERS_TO_CHECK = 200  # With more, there is no time for scenarios, and margins must do.
EFFORT_TO_OPEN = 50.0  # The first choices matter most, and are made once for all episodes.


@lru_cache(maxsize=4)
def plan_of_the_rest(
    plant: ExtendedPlant, stretch: float, done: Progress = NOTHING_BEGUN
) -> Sequences:
    return plan_at(plant, durations_of(plant, stretch), FIRST_EFFORT, done)


def at_mean_times(
    plant: ExtendedPlant,
    first_plan: Sequences,
    margins: Margins,
    effort: float,
    done: Progress | None = None,
) -> Follower:
    checks_risk = (
        has_deadlines_at_risk(plant)
        and len(plant.orders) <= MOST_ORDERS_TO_CHECK
        and not plant.rules.is_multi_stage
    )
    plan = _followed(plant, first_plan, margins, margins.stretch, done, checks_risk)
    judge = partial(best_at_mean_times, plan.search, effort, checks_risk)
    # The first plan was made without the margins' prices, and without scenarios.
    return Follower(plant, plan, judge, bool(done) or margins != NO_MARGINS or checks_risk)


def in_scenarios(
    plant: ExtendedPlant,
    first_plan: Sequences,
    margins: Margins,
    beta: float,
    done: Progress | None = None,
) -> Follower:
    plan = _followed(plant, first_plan, margins, None, done, draws_scenarios=True)
    last_word = plan.search.best_opening if isinstance(plan, OneStagePlan) else None
    judge = ClearGain(plan.search, beta, last_word)
    return Follower(plant, plan, judge, bool(done) or margins != NO_MARGINS or beta < 1)


def with_the_best_opening(plant: ExtendedPlant, first_plan: Sequences) -> Sequences:
    """For the mean cost on one stage, as `shared_queues.py` describes."""
    search = OneStageSearch(plant, NO_MARGINS, stretch=None, done=None, draws_scenarios=True)
    _, samples = search.scenarios_from_now()
    present = search.searched(tour_of(first_plan), samples, effort=0)
    best = search.best_opening(present, samples, EFFORT_TO_OPEN)
    return sequences_of(best.plan, search.orders)


def _followed(
    plant: ExtendedPlant,
    first_plan: Sequences,
    margins: Margins,
    stretch: float | None,
    done: Progress | None,
    draws_scenarios: bool,
) -> OneStagePlan | MultiStagePlan:
    if plant.rules.is_multi_stage:
        return MultiStagePlan(plant, MultiStageSearch(plant, margins, stretch, done), first_plan)
    search = OneStageSearch(plant, margins, stretch, done, draws_scenarios)
    return OneStagePlan(plant, search, first_plan)
