"""A plant from wherever it is kept."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from batchsched.instances.experiments import PLANT_NAMES, experiment_plant
from batchsched.instances.solved import SOLVED_PLANTS, generated_tables
from batchsched.support.errors import InputError
from batchsched_planner.benchmark.suites import suite_and_plant
from batchsched_planner.files.plants.plant_file import read_plant
from batchsched_planner.plant import Plant, for_the_planner


def load_plant(
    source: str | Path | Mapping[str, Any],
    *,
    experiment: str | None = None,
    orders: str | Path | None = None,
    history: str | Path | None = None,
) -> Plant:
    """Read a plant, or raise one InputError with every problem in it.

    Parameters
    ----------
    source
        A .yaml or .xlsx file, a folder of CSV files, a mapping laid out as the YAML file is,
        "instance1" or "instance2" for the paper's plants, "solved1" to "solved12" for ours whose
        optimum is known, or a plant of the benchmark, such as "disrupted/paint".
    experiment
        For the paper's plants, "E1" to "E8" (the default), or the misspecified "M1" to "M8".
    orders
        A .csv or .xlsx file that holds the order book, in place of the plant's own.
    history
        The same for the table of past batches.
    """
    if experiment is None and (named := suite_and_plant(source)):
        suite, name = named
        if file := suite.file_of(name):
            source = file
        elif name in SOLVED_PLANTS:
            source = name
        else:
            source, experiment = name.split("-")
    if isinstance(source, str) and source in PLANT_NAMES:
        if orders is not None or history is not None:
            raise InputError("The paper's plants keep their own orders and batch times.")
        return paper_plant(PLANT_NAMES[source], (experiment or "E8").upper())
    if experiment is not None:
        raise InputError("An experiment can only be chosen for instance1 and instance2.")
    if isinstance(source, str) and source in SOLVED_PLANTS:
        source = generated_tables(SOLVED_PLANTS[source])
    return read_plant(
        source if isinstance(source, Mapping) else Path(source),
        None if orders is None else Path(orders),
        None if history is None else Path(history),
    )


@cache
def paper_plant(instance: int, experiment: str = "E8", spread: float | None = None) -> Plant:
    return for_the_planner(experiment_plant(instance, experiment, spread))
