"""The few metrics and the curve of each training stage, which DVC compares between experiments.

They are two small files, written once all workers are done, so DVCLive has nothing to add.
"""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.support.atomic import write_text
from batchsched.training import Fitness, Training
from paper.study.records import Record, write_frame

TRACKED = ("E8", "D8")  # With all that is uncertain: trained for the mean, and for the CVaR.
LEVEL = 0.2  # of the tracked CVaR. If it followed `beta`, it would move though the policy did not.


def training_curve(fitness: Fitness, training: Training) -> pd.DataFrame:
    """The penalised objective of the best policy so far, on the training scenarios."""
    distinct, which = np.unique(training.history, axis=0, return_inverse=True)
    objective = fitness(distinct)[which.ravel()]
    return pd.DataFrame({"iteration": np.arange(1, len(objective) + 1), "objective": objective})


def write_tracked(
    folder: Path, name: str, picked: Mapping[str, tuple[Record, pd.DataFrame]]
) -> None:
    """From the record and the curve of each tracked experiment's picked run."""
    values = {experiment: _metrics(record) for experiment, (record, _) in picked.items()}
    write_text(folder / f"{name}.json", json.dumps(values, indent=1) + "\n")
    curves = {
        experiment: curve.set_index("iteration")["objective"]
        for experiment, (_, curve) in picked.items()
    }
    write_frame(folder / f"{name}.csv", pd.DataFrame(curves).reset_index())


def _metrics(record: Record) -> dict[str, float]:
    returns, failed = record["returns"], np.union1d(record["doubled"], record["unfinished"])
    values = {
        "mean": returns.mean(),
        "std": metrics.standard_deviation(returns),
        "cvar": metrics.conditional_value_at_risk(returns, LEVEL),
        "f_lb": metrics.clopper_pearson_bound(len(returns) - len(failed), len(returns)),
    }
    return {name: round(float(value), 3) for name, value in values.items()}
