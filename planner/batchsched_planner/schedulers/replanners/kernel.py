"""What replanning asks of a search. `one_stage_search.py` and `multi_stage_search.py` answer."""

from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from batchsched.support.arrays import FloatArray
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import Samples
from batchsched_planner.search.problem import PlanningProblem

FOCUS = 4  # places on each unit: what comes later will be planned again before it matters
FEW_ORDERS = 12  # With no more on one stage, scenarios need no help to find a safe plan.
MOST_ORDERS_TO_CHECK = 200  # With more, there is no time for scenarios, and margins must do.


class Verdict(NamedTuple):
    plan: Any  # in the kernel's own form
    faults: tuple[float, ...]  # broken rules and risks to deadlines, the gravest first
    cost: float
    costs: FloatArray  # in each scenario, without the cleaning

    @property
    def rank(self) -> tuple[float, ...]:
        """The lower the better."""
        return *self.faults, self.cost


class Kernel(Protocol):
    """A search for what is left of one episode."""

    def searched(self, plan: Any, samples: Samples, effort: float) -> Verdict:
        """The best plan that is found from this one, with so many times the usual effort. With
        no effort, that is the plan as it stands. Give `no_samples()` to search at mean times."""

    def scenarios_from_now(self, followed: Any = None) -> tuple[Samples, Samples]:
        """Some to search over, and others to judge in. The plan that is `followed` may keep the
        risks that it runs."""


def checks_risk(plant: ExtendedPlant) -> bool:
    """Whether a plan that is made at mean times is also tried in scenarios."""
    is_quick = len(plant.orders) <= MOST_ORDERS_TO_CHECK and not plant.rules.is_multi_stage
    return has_deadlines_at_risk(plant) and is_quick


def durations_of(plant: ExtendedPlant, stretch: float | None) -> FloatArray:
    # Stretched durations would show hard times as lost, although they can be kept.
    return expected_durations(plant) * (1 if plant.rules.has_hard_times else stretch or 1)


def problem_of(plant: ExtendedPlant, stretch: float | None) -> PlanningProblem:
    """Of every order that may come. With no `stretch`, it is for a search over scenarios."""
    problem = PlanningProblem.of_every_order(plant)
    if stretch is None and plant.rules.has_hard_times:  # Those must hold at nominal durations.
        return problem
    problem = replace(problem, duration=durations_of(plant, stretch))
    needs_margins = plant.rules.is_multi_stage or plant.booked > FEW_ORDERS
    return problem.with_safe_ends(reacting=True) if needs_margins else problem
