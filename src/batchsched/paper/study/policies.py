"""Training every experiment from several seeds, and picking one run of each."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.evaluation import evaluate
from batchsched.paper.experiments import (
    D_CASES,
    E_CASES,
    MISSPECIFICATION,
    paper_plant,
    paper_scenarios,
)
from batchsched.paper.study.parallel import run_all
from batchsched.paper.study.records import Record, record, write_frame, write_records
from batchsched.policy import Policy
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import Scenarios, Stream
from batchsched.simulator import UNFINISHED
from batchsched.training import Fitness, Training, train

METHODS = ("rl", "rl_masked")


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

    def scenarios(self, instance: int, experiment: str, stream: Stream) -> Scenarios:
        count = self.test_scenarios if stream == "test" else self.selection_scenarios
        return paper_scenarios(instance, experiment, count, self.seed, stream)

    def train(
        self, instance: int, experiment: str, method: str, run: int, cvar_limit: float | None = None
    ) -> tuple[Training, float]:
        """One run, and its own objective on the selection scenarios."""
        plant, full_mask = paper_plant(instance, experiment), method == "rl_masked"
        objective = "cvar" if experiment[0] == "D" else "constrained" if cvar_limit else "mean"
        training = train(
            plant,
            objective=objective,
            beta=self.beta,
            cvar_limit=cvar_limit,
            full_mask=full_mask,
            population=self.population,
            iterations=self.iterations,
            samples=self.training_scenarios,
            seed=self.seed + run,
        )
        selection = self.scenarios(instance, experiment, "selection")
        fitness = Fitness(plant, selection, full_mask, objective, self.beta, cvar_limit)
        return training, float(fitness(training.policy.weights[None])[0])


class Run(NamedTuple):
    records: list[Record]  # its own experiment's first
    policy: Policy
    profile: pd.DataFrame | None


def train_one(study: Study, instance: int, experiment: str, method: str, run: int) -> Run:
    training, score = study.train(instance, experiment, method, run)
    plant, records = paper_plant(instance, experiment), []
    for tested_in in [
        experiment,
        *(MISSPECIFICATION if (instance, experiment) == (1, "E8") else []),
    ]:
        result = evaluate(plant, training.policy, study.scenarios(instance, tested_in, "test"))
        facts = {"seed": study.seed + run, "selection": score, "episodes": training.episodes}
        records.append(record(instance, tested_in, method, result, **facts, picked=False))
    shown = (instance, method) == (1, "rl") and experiment in ("E8", "D8")
    return Run(records, training.policy, _profile(study, experiment, training) if shown else None)


def train_instance(
    study: Study, instance: int, method: str, seeds: int, folder: Path, dask_scheduler: str | None
) -> list[Record]:
    """Store every run's returns, and the policy of the best on the selection scenarios."""
    experiments = [experiment for i, experiment in E_CASES + D_CASES if i == instance]
    tasks = [(study, instance, each, method, run) for each in experiments for run in range(seeds)]
    runs: list[Run] = run_all(train_one, tasks, dask_scheduler)
    for index, experiment in enumerate(experiments):
        rivals = runs[index * seeds : (index + 1) * seeds]
        best = max(rivals, key=lambda run: run.records[0]["selection"])
        for row in best.records:
            row["picked"] = True
        best.policy.save(folder / f"policy_{experiment}.json")
        if best.profile is not None:
            profiles = [
                run.profile.assign(seed=run.records[0]["seed"], picked=run is best)
                for run in rivals
                if run.profile is not None
            ]
            write_frame(folder / f"profile_{experiment}.csv", pd.concat(profiles))
    records = [row for run in runs for row in run.records]
    write_records(folder / "runs.csv", records)
    return records


def _profile(study: Study, experiment: str, training: Training) -> pd.DataFrame:
    """The best policy after each iteration, on the selection scenarios."""
    scenarios = study.scenarios(1, experiment, "selection")
    outcome = Rollouts(paper_plant(1, experiment), scenarios, full_mask=False)(training.history)
    returns = -outcome.cost
    feasible = (outcome.penalty == 0) & (outcome.completion != UNFINISHED).all(axis=-1)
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
