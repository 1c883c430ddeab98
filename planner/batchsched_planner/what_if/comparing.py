"""`what_if`, as programs call it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from batchsched.support.errors import (
    InputError,
    InputWarning,
    check_at_least,
    check_made_by,
    warn,
)
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.model.objective import worst_share
from batchsched_planner.model.paired_scenarios import paired_count, paired_scenarios
from batchsched_planner.planning import starting_point
from batchsched_planner.plant import Plant
from batchsched_planner.report.facts.differences import Difference, cost_difference
from batchsched_planner.report.facts.lateness import expected_late_orders
from batchsched_planner.schedule import Schedule, schedule_of
from batchsched_planner.search.planner import SearchOptions
from batchsched_planner.search.search_clock import SearchClock
from batchsched_planner.what_if.alike import check_alike, on_one_step
from batchsched_planner.what_if.joint_search import Case, plan_together
from batchsched_planner.what_if.verdict import verdict


@dataclass(frozen=True, eq=False)
class PlantResult:
    """How one plant fares. The first is compared with nothing, so lacks the last three."""

    name: str
    schedule: Schedule
    evaluation: ExtendedEvaluation
    difference: Difference | None = None  # its mean cost minus the first's, with a 95% interval
    cvar_difference: Difference | None = None  # the same for the CVaR, if that is the objective
    verdict: str | None = None  # whether the change pays, in words

    @property
    def mean(self) -> float:
        return self.evaluation.mean

    @property
    def expected_late_orders(self) -> float:
        return expected_late_orders(self.evaluation)


@dataclass(frozen=True, eq=False)
class WhatIf:
    """One result for each plant, in the order in which they were given."""

    results: tuple[PlantResult, ...]
    scenarios: int


def what_if(
    plant: Plant,
    *changed: Plant,
    names: Sequence[str] | None = None,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress: str | Path | None = None,
    now: float | datetime | str | None = None,
    keep: str | Path | Schedule | None = None,
    progress_bar: bool = False,
) -> WhatIf:
    """Say whether each changed plant does better than `plant`.

    Each is planned from the best schedule of any of them, and all meet the same scenarios.
    The arguments that are not listed here are as in `plan`.

    Parameters
    ----------
    names
        One for each plant, the first included.
    seconds
        The longest that the searches of all plants may take together.
    seed
        For the searches and for the scenarios.
    keep
        An earlier schedule, or its file, to start from. Orders move from it at no price.
    """
    plants = [plant, *changed]
    names = _names_of(plants, names)
    beta = worst_share(objective, beta)
    check_at_least(0, seed=seed)
    check_alike(plants, names)
    plants = on_one_step(plants)
    cases = _cases(plants, names, progress, now, keep)
    options = SearchOptions(SearchClock(seconds), beta, seed, progress_bar=progress_bar)
    count, results = paired_count(plants), list[PlantResult]()
    for name, found in zip(names, plan_together(cases, options), strict=True):
        evaluation = evaluate(found.plant, found, paired_scenarios(found.plant, count, seed))
        result = PlantResult(name, schedule_of(found), evaluation)
        results.append(_set_beside(results[0], result, beta) if results else result)
    return WhatIf(tuple(results), count)


def _set_beside(first: PlantResult, result: PlantResult, beta: float) -> PlantResult:
    pair = result.evaluation, first.evaluation
    in_the_mean = cost_difference(*pair)
    in_the_tail = cost_difference(*pair, beta) if beta < 1 else None
    words = verdict(result.name, *pair, in_the_tail or in_the_mean, beta)
    return replace(result, difference=in_the_mean, cvar_difference=in_the_tail, verdict=words)


def _names_of(plants: Sequence[Plant], given: Sequence[str] | None) -> Sequence[str]:
    for plant in plants:
        check_made_by("load_plant", Plant, plant)
    if len(plants) < 2:
        raise InputError("Give a changed plant too, to set beside the first.")
    if given is None:
        return ["The plant", *(f"Change {number}" for number in range(1, len(plants)))]
    if isinstance(given, str) or len(given) != len(plants):
        raise InputError(f"Give {len(plants)} names, one for each plant, the first included.")
    return given


def _cases(
    plants: Sequence[Plant],
    names: Sequence[str],
    progress: str | Path | None,
    now: float | datetime | str | None,
    keep: str | Path | Schedule | None,
) -> list[Case]:
    """Each plant reads the same files. What holds only for a changed one is said with its name."""
    cases, said = list[Case](), set[str]()
    for name, plant in zip(names, plants, strict=True):
        whose = f"For {name}: " if cases else ""
        try:
            with warnings.catch_warnings(record=True, action="always") as log:
                done, kept = starting_point(plant, progress, now, keep)
        except InputError as error:
            raise InputError(*(whose + problem for problem in error.problems)) from error
        for message in (str(each.message) for each in log if each.category is InputWarning):
            if message not in said:
                said.add(message)
                warn(whose + message)
        cases.append(Case(name, plant, done, kept.sequences if kept else None))
    return cases
