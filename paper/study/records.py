"""Results as stored: a row for each run, with its return in every test scenario."""

from collections.abc import Iterable
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from batchsched.evaluation import Evaluation, evaluate, judge
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import Scheduler, simulate
from batchsched.support.atomic import write_text

Record = dict[str, Any]
ARRAYS = ("returns", "doubled", "unfinished")  # the last two list scenarios


def evaluate_briefly(plant: Plant, scheduler: Scheduler, scenarios: Scenarios) -> Evaluation:
    """If nothing is uncertain, all scenarios are the same, and one episode stands for them."""
    if plant.uncertain:
        return evaluate(plant, scheduler, scenarios)
    once = simulate(plant, scheduler, scenarios).outcome()
    return judge(plant, scenarios, repeat(once, len(scenarios)))


def record(instance: int, experiment: str, method: str, result: Evaluation, **more: Any) -> Record:
    return {"instance": instance, "experiment": experiment, "method": method, **more} | {
        "returns": result.returns,
        "doubled": np.flatnonzero(result.penalty),
        "unfinished": np.flatnonzero(~result.finished),
    }


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, frame.to_csv(index=False, float_format="%.8g", lineterminator="\n"))


def write_records(path: Path, records: Iterable[Record]) -> None:
    frame = pd.DataFrame(records)
    for column in ARRAYS:
        frame[column] = [" ".join(f"{value:g}" for value in array) for array in frame[column]]
    write_frame(path, frame)


def read_records(*paths: Path) -> pd.DataFrame:
    converters = dict.fromkeys(ARRAYS, lambda text: np.array(text.split(), dtype=float))
    return pd.concat([pd.read_csv(p, converters=converters) for p in paths], ignore_index=True)


def overview(records: Iterable[Record]) -> pd.DataFrame:
    """Mean returns, with a column for each method."""
    frame = pd.DataFrame(records)
    frame["mean"] = frame["returns"].map(np.mean).map("{:.1f}".format)
    return frame.pivot(index=["instance", "experiment"], columns="method", values="mean").fillna("")
