"""Training every experiment from several seeds, and picking one run of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.evaluation import evaluate
from batchsched.instances.experiments import (
    D_CASES,
    E_CASES,
    MISSPECIFICATION,
    UNCERTAIN,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.layers import INPUT_RANGES, WIDTHS, Widths
from batchsched.plant import Plant
from batchsched.policy import Policy
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import Scenarios, Stream, draw_scenarios
from batchsched.simulator import PENALTY_WEIGHT, UNFINISHED
from batchsched.support.errors import InputError
from batchsched.support.parallel import run_all
from batchsched.training import Fitness, Training, train
from paper.study.feedback import use_of_feedback
from paper.study.records import Record, record, write_frame, write_records
from paper.study.tracking import TRACKED, training_curve, write_tracked

METHODS = ("rl", "rl_masked")
FEASIBLE_ENOUGH = 0.96  # on the selection scenarios: a margin over the paper's F_LB ≥ 0.95
UNSEEN = 61_221  # added to the seed, for test scenarios that no rule was chosen after


@dataclass(frozen=True)
class Study:
    """The settings that every training run shares, as in params.yaml."""

    seed: int
    population: int
    iterations: int
    training_scenarios: int
    selection_scenarios: int
    test_scenarios: int
    beta: float
    widths: Widths = WIDTHS
    swarm: Mapping[str, float] = field(default_factory=dict)
    batch_time_spread: float | None = None  # in days, if not the paper's
    penalty_weight: float = PENALTY_WEIGHT
    input_ranges: tuple[float, ...] = INPUT_RANGES

    def plant(self, instance: int, experiment: str) -> Plant:
        return experiment_plant(instance, experiment, self.batch_time_spread)

    def scenarios(self, instance: int, experiment: str, stream: Stream) -> Scenarios:
        count = self.test_scenarios if stream == "test" else self.selection_scenarios
        return experiment_scenarios(
            instance, experiment, count, self.seed, stream, self.batch_time_spread
        )

    def train(
        self, instance: int, experiment: str, method: str, run: int, cvar_limit: float | None = None
    ) -> Training:
        return train(
            self.plant(instance, experiment),
            **self._aim(experiment, method, cvar_limit),
            population=self.population,
            iterations=self.iterations,
            samples=self.training_scenarios,
            swarm=self.swarm,
            seed=self.seed + run,
        )

    def fitness(self, instance: int, experiment: str, method: str, scenarios: Scenarios) -> Fitness:
        """What such a run maximises, in these scenarios."""
        return Fitness(self.plant(instance, experiment), scenarios, **self._aim(experiment, method))

    def _aim(self, experiment: str, method: str, cvar_limit: float | None = None) -> dict[str, Any]:
        objective = "cvar" if experiment[0] == "D" else "constrained" if cvar_limit else "mean"
        return {
            "objective": objective,
            "beta": self.beta,
            "cvar_limit": cvar_limit,
            "full_mask": method == "rl_masked",
            "widths": self.widths,
            "input_ranges": self.input_ranges,
            "penalty_weight": self.penalty_weight,
        }


class Run(NamedTuple):
    records: list[Record]  # its own experiment's first
    policy: Policy
    profile: pd.DataFrame | None
    feedback: Record | None
    curve: pd.DataFrame | None = None


def train_one(study: Study, instance: int, experiment: str, method: str, run: int) -> Run:
    training = study.train(instance, experiment, method, run)
    plant, policy = study.plant(instance, experiment), training.policy
    held_back = study.scenarios(instance, experiment, "selection")
    selection = evaluate(plant, policy, held_back)
    score = float(study.fitness(instance, experiment, method, held_back)(policy.weights[None])[0])
    level = study.beta if experiment[0] == "D" else 1
    facts = {
        "seed": study.seed + run,
        "selection": score,
        "selection_return": metrics.conditional_value_at_risk(selection.returns, level),
        "selection_feasible": selection.feasible.mean(),
        "episodes": training.episodes,
    }
    records = []
    for name in [experiment, *(MISSPECIFICATION if (instance, experiment) == (1, "E8") else [])]:
        result = evaluate(plant, policy, study.scenarios(instance, name, "test"))
        unseen = experiment_scenarios(
            instance,
            name,
            study.selection_scenarios,
            study.seed + UNSEEN,
            spread=study.batch_time_spread,
        )
        again = evaluate(plant, policy, unseen)
        more = {"unseen_mean": again.returns.mean(), "unseen_feasible": again.feasible.mean()}
        records.append(record(instance, name, method, result, **facts, **more))

    profile = feedback = None
    if (instance, method) == (1, "rl") and experiment in ("E8", "D8"):
        profile = _profile(study, experiment, training)
    if method == "rl" and experiment in UNCERTAIN:
        feedback = use_of_feedback(
            instance, experiment, policy, study.scenarios(instance, experiment, "test")
        )
    curve = None
    if experiment in TRACKED:
        seen = draw_scenarios(
            plant, study.training_scenarios, seed=study.seed + run, stream="training"
        )
        curve = training_curve(study.fitness(instance, experiment, method, seen), training)
    return Run(records, policy, profile, feedback and feedback | {"seed": study.seed + run}, curve)


def preference(run: Record) -> tuple[bool, float]:
    """The cheapest run that is feasible enough; failing that, the best with the penalty counted."""
    enough = run["selection_feasible"] >= FEASIBLE_ENOUGH
    return enough, run["selection_return" if enough else "selection"]


def train_instance(
    study: Study, instance: int, method: str, seeds: int, folder: Path, dask_scheduler: str | None
) -> list[Record]:
    """Store every run's returns, and the policy that the selection scenarios prefer."""
    if method not in METHODS:
        raise InputError(f"method must be one of {METHODS}, not {method!r}")
    experiments = [experiment for i, experiment in E_CASES + D_CASES if i == instance]
    tasks = [(study, instance, each, method, run) for each in experiments for run in range(seeds)]
    runs: list[Run] = run_all(train_one, tasks, dask_scheduler)
    tracked = {}
    for index, experiment in enumerate(experiments):
        rivals = runs[index * seeds : (index + 1) * seeds]
        ranked = sorted(rivals, key=lambda run: preference(run.records[0]), reverse=True)
        for rank, run in enumerate(ranked):
            for row in filter(None, [*run.records, run.feedback]):
                row |= {"rank": rank, "picked": rank == 0}
        ranked[0].policy.save(folder / f"policy_{experiment}.json")
        if ranked[0].curve is not None:
            tracked[experiment] = ranked[0].records[0], ranked[0].curve
        if profiles := [
            run.profile.assign(seed=run.records[0]["seed"], picked=run is ranked[0])
            for run in rivals
            if run.profile is not None
        ]:
            write_frame(folder / f"profile_{experiment}.csv", pd.concat(profiles))
    write_tracked(folder.parent / "tracked", folder.name, tracked)
    if feedback := [run.feedback for run in runs if run.feedback]:
        write_records(folder / "feedback.csv", feedback)
    records = [row for run in runs for row in run.records]
    write_records(folder / "runs.csv", records)
    return records


def _profile(study: Study, experiment: str, training: Training) -> pd.DataFrame:
    """The best policy after each iteration, on the selection scenarios."""
    scenarios = study.scenarios(1, experiment, "selection")
    distinct, at = np.unique(training.history, axis=0, return_inverse=True)
    plant, scaling = study.plant(1, experiment), training.policy._scaling
    outcome = Rollouts(plant, scenarios, False, scaling, study.widths)(distinct)
    returns = -outcome.cost[at]
    feasible = ((outcome.penalty == 0) & (outcome.completion != UNFINISHED).all(axis=-1))[at]
    return pd.DataFrame(
        {
            "iteration": np.arange(1, len(returns) + 1),
            "mean": returns.mean(axis=1),
            "std": metrics.standard_deviation(returns),
            "var": metrics.value_at_risk(returns, study.beta),
            "cvar": metrics.conditional_value_at_risk(returns, study.beta),
            "f_lb": [metrics.clopper_pearson_bound(row.sum(), len(row)) for row in feasible],
        }
    )
