"""What one search is asked to do."""

from typing import NamedTuple

from batchsched.milp.problem import Sequences
from batchsched_planner.search.annealing.memory import Anchor, Samples
from batchsched_planner.search.problem import PlanningProblem


class SearchRequest(NamedTuple):
    problem: PlanningProblem
    samples: Samples | None  # None for a search at known times
    start: Sequences | None  # to begin from. They may lack some of the orders.
    gently: bool  # Stay near them.
    first: PlanningProblem | None  # to explore at known times, if that is not the problem itself
    anchor: Anchor | None  # an earlier schedule to stay near. `start` holds its frozen orders.
