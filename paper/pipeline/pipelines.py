"""The two pipelines. Each has a folder with dvc.yaml, params.yaml, notebooks, data and figures."""

from pathlib import Path
from typing import Any, NamedTuple


class Pipeline(NamedTuple):
    folder: str  # within the project
    parameters: tuple[str, ...]
    quick: dict[str, Any]  # the small budget of `make quick`
    warm_ups: tuple[str, ...]  # code that compiles what the stages need, one process for each
    timed: tuple[str, ...]  # figures, or folders of them, whose times differ from run to run
    report: str  # the notebook to read first


PAPER = Pipeline(
    folder=".",
    parameters=(
        "seed",
        "training_seeds",
        "population",
        "iterations",
        "training_scenarios",
        "selection_scenarios",
        "test_scenarios",
        "optimiser_seeds",
        "trade_off_seeds",
        "timed_episodes",
        "frontier",
        "beta",
        "batch_time_spread",
        "widths",
        "swarm",
        "dask_scheduler",
    ),
    quick={
        "training_seeds": 2,
        "population": 20,
        "iterations": 20,
        "training_scenarios": 16,
        "selection_scenarios": 40,
        "test_scenarios": 20,
        "optimiser_seeds": 1,
        "trade_off_seeds": 1,
        "timed_episodes": 1,
        "frontier": {
            "seeds": 1,
            "test_scenarios": 100,
            "more_scenarios": 32,
            "priority_iterations": 2,
        },
    },
    warm_ups=(
        "train(plant, iterations=1); Milp(plant)",
        "plan(plant, seconds=0.01)",
        "evaluate(plant, learned)",
    ),
    timed=("table_5",),
    report="10_report",
)
STUDIES = Pipeline(
    folder="studies",
    parameters=("seed", "test_scenarios", "reacting", "benchmark", "dask_scheduler"),
    quick={
        "test_scenarios": 20,
        "reacting": {"training_plants": 6, "generations": 3, "plants": 1, "scenarios": 3},
        "benchmark": {"plants": 1, "scenarios": 3},
    },
    warm_ups=(
        "evaluate(plant, learned); evaluate(plant, lookahead, draw_scenarios(plant, 1))",
        "[evaluate(plant, each, draw_scenarios(plant, 1)) for each in (replan, adaptive)]",
    ),
    timed=("benchmark", "ours_speed"),
    report="13_benchmark",
)


def pipeline_in(folder: Path) -> Pipeline:
    is_studies = folder.resolve().name == STUDIES.folder and not (folder / "src").is_dir()
    return STUDIES if is_studies else PAPER
