"""The one way to judge a scheduler."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from batchsched import metrics
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import UNFINISHED, Outcomes, Scheduler, cost_in_steps, simulate
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError, check_made_by
from batchsched.support.progress_bars import new_bar


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """How a scheduler fared in S scenarios. Costs are in the plant's time unit."""

    plant: Plant
    completion: IntArray  # (S, N) in steps; -1 if unfinished at the horizon
    due: IntArray  # (S, N) in steps
    penalty: FloatArray  # (S,) for running an order on two units at once
    _cleaning: FloatArray | float = 0  # (S,) in steps
    _broke_a_rule: BoolArray | bool = False  # (S,) as in `Outcomes`
    _scenarios: Scenarios | None = None  # to tell whether another evaluation is on the same ones

    def __repr__(self) -> str:
        return (
            f"Evaluation(mean={self.mean:.6g}, std={self.std:.4g}, cvar={self.cvar():.6g}, "
            f"feasible={self.feasible.sum()}/{len(self.penalty)})"
        )

    @property
    def returns(self) -> FloatArray:
        """(S,) the paper's return Z, without the penalty."""
        return -cost_in_steps(self.plant, self.completion, self.due, self._cleaning)

    @property
    def costs(self) -> FloatArray:
        """(S,)"""
        return -self.returns * self.plant.time_step

    @property
    def finished(self) -> BoolArray:
        """(S,) whether every order was complete by the horizon."""
        return (self.completion != UNFINISHED).all(axis=1)

    @property
    def feasible(self) -> BoolArray:
        """(S,) whether every order was made, and made once, with no rule of the plant broken."""
        return self.finished & (self.penalty == 0) & np.logical_not(self._broke_a_rule)

    @property
    def mean(self) -> float:
        return float(self.costs.mean())

    @property
    def std(self) -> float:
        return float(metrics.standard_deviation(self.costs))

    @property
    def chance_late(self) -> dict[str, float]:
        """For each order, the share of scenarios in which it misses its due date."""
        late = (self.completion > self.due) | (self.completion == UNFINISHED)
        return dict(zip(self.plant.orders, late.mean(axis=0).tolist(), strict=True))

    def cvar(self, beta: float = 0.2) -> float:
        """The mean cost of the worst fraction `beta` of the scenarios."""
        check_beta(beta)
        return 0.0 - float(metrics.conditional_value_at_risk(-self.costs, beta))

    def difference(self, other: "Evaluation") -> tuple[float, float, float]:
        """Mean cost minus that of `other` on the same scenarios, and its 95% interval."""
        is_paired = np.array_equal(self.due, other.due)
        if self._scenarios is not None and other._scenarios is not None:
            is_paired = is_paired and self._scenarios.same_as(other._scenarios)
        if not is_paired:
            raise InputError("Only evaluations on the same scenarios can be compared.")
        return metrics.paired_interval(np.mean, self.costs - other.costs)


@runtime_checkable
class RunsItsOwnEpisodes(Protocol):
    """A scheduler with a faster way to the outcomes of `step_by_step`. Tests hold the two equal."""

    def run_episodes(self, plant: Any, scenarios: Scenarios) -> Iterator[Outcomes]:
        """Yield the outcomes in the order of the scenarios, in pieces of any size."""


@runtime_checkable
class HasOwnEvaluation(Protocol):
    """A plant with rules of its own, on which there is more to report."""

    @property
    def evaluation_class(self) -> type[Evaluation]: ...


def evaluate(
    plant: Plant,
    scheduler: Scheduler,
    scenarios: Scenarios | None = None,
    *,
    progress_bar: bool = False,
) -> Evaluation:
    """Run a scheduler in every scenario, showing it only what has been revealed.

    Parameters
    ----------
    scheduler
        Any callable from an `Observation` to one control for each unit.
    scenarios
        By default the 500 test scenarios of seed 0, on which the paper's tables are made.
    """
    check_made_by("load_plant", Plant, plant)
    if scenarios is None:
        scenarios = draw_scenarios(plant)
    check_scenarios(plant, scenarios)

    if isinstance(scheduler, RunsItsOwnEpisodes):
        episodes = scheduler.run_episodes(plant, scenarios)
    else:
        episodes = step_by_step(plant, scheduler, scenarios)
    return judge(plant, scenarios, episodes, progress_bar)


def step_by_step(plant: Plant, scheduler: Scheduler, scenarios: Scenarios) -> Iterator[Outcomes]:
    """Each scenario in turn, in the plain simulator."""
    for index in range(len(scenarios)):
        yield simulate(plant, scheduler, scenarios[index]).outcome()


def judge(
    plant: Plant, scenarios: Scenarios, episodes: Iterator[Outcomes], progress_bar: bool = False
) -> Evaluation:
    """Gather the outcomes of all scenarios."""
    pieces = []
    with new_bar(wanted=progress_bar, total=len(scenarios), unit="scenario", delay=1) as bar:
        for piece in episodes:
            pieces.append(piece)
            bar.update(len(piece.completion))
    completion, penalty, cleaning, broke_a_rule = Outcomes.joined(pieces)
    evaluation_class = plant.evaluation_class if isinstance(plant, HasOwnEvaluation) else Evaluation
    return evaluation_class(
        plant, completion, scenarios.due, penalty, cleaning, broke_a_rule, scenarios
    )


def check_scenarios(plant: Plant, scenarios: Scenarios) -> None:
    """Refuse what a caller gives as scenarios, unless it is some that fit the plant."""
    check_made_by("draw_scenarios", Scenarios, scenarios)
    if not len(scenarios):
        raise InputError("There are no scenarios in what was given. Give at least one.")
    if not scenarios.fit(plant):
        raise InputError("The scenarios were drawn for another plant. Draw them for this one.")


def check_beta(beta: float) -> None:
    if not 0 < beta <= 1:
        raise InputError(f"beta must be above 0 and at most 1, not {beta}.")
