"""The one way to judge a scheduler."""

from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from batchsched import metrics
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import UNFINISHED, Scheduler, cost_in_steps, simulate
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError, check_made_by
from batchsched.timing.plain import keeps_hard_times


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """How a scheduler fared in S scenarios. Costs are in the plant's time unit."""

    plant: Plant
    completion: IntArray  # (S, N) in steps; -1 if unfinished at the horizon
    due: IntArray  # (S, N) in steps
    penalty: FloatArray  # (S,) for running an order on two units at once
    _cleaning: FloatArray | float = 0  # (S,) in steps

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
        """(S,) whether every order was made, and made once. Where nothing is uncertain, deadlines
        and fixed starts must have been kept too."""
        kept = self.plant.uncertain or keeps_hard_times(self.plant, self.completion)
        return self.finished & (self.penalty == 0) & kept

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
        return dict(
            zip(self.plant.orders[: self.plant.booked], late.mean(0).tolist(), strict=False)
        )

    @property
    def chance_past_deadline(self) -> dict[str, float]:
        """The same for each order that has a deadline."""
        ends = np.where(self.completion == UNFINISHED, np.inf, self.completion)
        deadlines = self.plant._floor.deadlines.items()
        return {self.plant.orders[o]: float((ends[:, o] > time).mean()) for o, time in deadlines}

    def cvar(self, beta: float = 0.2) -> float:
        """The mean cost of the worst fraction `beta` of the scenarios."""
        check_beta(beta)
        return 0.0 - float(metrics.conditional_value_at_risk(-self.costs, beta))

    def difference(self, other: "Evaluation") -> tuple[float, float, float]:
        """Mean cost minus that of `other` on the same scenarios, and its 95% interval."""
        if not np.array_equal(self.due, other.due):
            raise InputError("Only evaluations on the same scenarios can be compared.")
        return metrics.paired_interval(np.mean, self.costs - other.costs)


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
    check_made_by("draw_scenarios", Scenarios, scenarios)
    fits = scenarios.batch_times.shape[1], scenarios.due.shape[1], scenarios.spells(plant).shape[1]
    if fits != (plant.batches.sum(), len(plant.orders), len(plant.units)):
        raise InputError("The scenarios were drawn for another plant. Draw them for this one.")

    # Policies and schedules bring a fast way to the same result; tests hold the two equal.
    if simulate_all := getattr(scheduler, "_simulate_all", None):
        completion, *totals = simulate_all(plant, scenarios)
        return Evaluation(plant, completion, scenarios.due, *totals)

    completion = np.empty(scenarios.due.shape, dtype=np.int64)
    penalty, cleaning = np.empty((2, len(scenarios)))
    for at in tqdm(range(len(scenarios)), unit="scenario", disable=not progress_bar, delay=1):
        episode = simulate(plant, scheduler, scenarios[at])
        completion[at], penalty[at], cleaning[at] = episode.ends, episode.penalty, episode.cleaning
    return Evaluation(plant, completion, scenarios.due, penalty, cleaning)


def check_beta(beta: float) -> None:
    if not 0 < beta <= 1:
        raise InputError(f"beta must be above 0 and at most 1, not {beta}.")
