"""The study of mean against CVaR, on plants whose units differ in risk.

Every run is kept, and none is picked. All are judged on the same test scenarios.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from batchsched.evaluation import evaluate
from batchsched.paper.ours.frontier_intervals import FAR_LEVEL, MEAN, cvar_at, summary
from batchsched.paper.ours.risky_plants import PLANTS, risky_plant
from batchsched.paper.study.parallel import run_all
from batchsched.paper.study.records import Record, write_frame
from batchsched.paper.study.trade_off import LIMITS
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import Scheduler
from batchsched.tool.planning import plan
from batchsched.tool.plant import Plant
from batchsched.tool.training import train

METHODS = ("rl", "rl_masked", "rl_masked_more", "plan", "priority")
OTHER_LEVELS = (0.5, 0.1)  # of the CVaR, beside `beta`, for `plan` and the priority policy
PRIORITY_SAMPLES = 200  # in each iteration, and the same for every objective

Schedulers = Iterator[tuple[str, Scheduler]]  # each with what it was made for


class FrontierStudy(NamedTuple):
    """As in params.yaml."""

    seed: int
    beta: float
    training_scenarios: int
    network: Mapping[str, Any]  # population, iterations, widths and swarm
    seeds: int
    test_scenarios: int
    more_scenarios: int
    priority_iterations: int


def run_frontier(study: FrontierStudy, folder: Path, dask_scheduler: str | None = None) -> None:
    seeds = range(study.seed, study.seed + study.seeds)
    tasks = [(study, name, method, seed) for name in PLANTS for method in METHODS for seed in seeds]
    runs = pd.DataFrame([row for rows in run_all(trace, tasks, dask_scheduler) for row in rows])
    write_frame(folder / "runs.csv", runs.drop(columns="costs").round(4))
    write_frame(folder / "summary.csv", summary(runs, study.beta).round(4))


def trace(study: FrontierStudy, name: str, method: str, seed: int) -> list[Record]:
    """One method from one seed, for each of its objectives. Costs are in days."""
    plant, records = risky_plant(name), []
    test = draw_scenarios(plant, study.test_scenarios, seed=study.seed, stream="test")
    make = _networks if method.startswith("rl") else _ours
    for made_for, scheduler in make(study, plant, method, seed):
        result = evaluate(plant, scheduler, test)
        run = {"plant": name, "method": method, "made_for": made_for, "seed": seed}
        figures = {"mean": result.mean, "cvar": result.cvar(study.beta)}
        figures["far_cvar"] = result.cvar(FAR_LEVEL)
        records.append(run | figures | {"feasible": result.feasible.mean(), "costs": result.costs})
    return records


def _networks(study: FrontierStudy, plant: Plant, method: str, seed: int) -> Schedulers:
    count = study.more_scenarios if method == "rl_masked_more" else study.training_scenarios
    seen = draw_scenarios(plant, count, seed=seed, stream="training")
    on_these = partial(train, plant, scenarios=seen, full_mask=method != "rl")
    trained = partial(on_these, beta=study.beta, seed=seed, **study.network)
    ends = {MEAN: trained().policy, cvar_at(study.beta): trained(objective="cvar").policy}
    yield from ends.items()
    if method == "rl_masked":
        # Each limit lies between the two ends' training CVaRs, so that some policy meets it.
        loose, tight = (evaluate(plant, each, seen).cvar(study.beta) for each in ends.values())
        for made_for, share in LIMITS.items():
            limit = loose - share * max(loose - tight, 0)
            yield made_for, trained(objective="constrained", cvar_limit=limit).policy


def _ours(study: FrontierStudy, plant: Plant, method: str, seed: int) -> Schedulers:
    objectives: dict[str, dict[str, Any]] = {MEAN: {}}
    for level in sorted({study.beta, *OTHER_LEVELS}, reverse=True):
        objectives[cvar_at(level)] = {"objective": "cvar", "beta": level}
    budget: dict[str, Any] = {"iterations": study.priority_iterations, "samples": PRIORITY_SAMPLES}
    for made_for, objective in objectives.items():
        if method == "plan":
            yield made_for, plan(plant, seed=seed, **objective).schedule
        else:
            yield made_for, train(plant, policy="priority", seed=seed, **budget, **objective).policy
