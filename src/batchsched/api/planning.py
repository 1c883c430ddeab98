"""`plan`, as programs call it."""

from datetime import datetime
from pathlib import Path

from batchsched.files.progress_file import read_progress
from batchsched.files.schedule_file import read_sequences
from batchsched.planner.plans import Plan, plan_from
from batchsched.planner.schedule import Schedule
from batchsched.plant import Plant
from batchsched.support.errors import check_made_by


def plan(
    plant: Plant,
    *,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress: str | Path | None = None,
    now: float | datetime | str | None = None,
    keep: str | Path | Schedule | None = None,
    progress_bar: bool = False,
) -> Plan:
    """Find one sequence for each unit. Ctrl-C keeps the best so far.

    Parameters
    ----------
    objective
        "mean", or "cvar" for the mean cost of the worst fraction `beta` of the scenarios.
    seconds
        How long to search. Without it the amount of search is fixed, and the result repeats.
    progress
        A .csv or .xlsx file of work that has finished or is running. It stays fixed.
    now
        The rest is planned from this time on.
    keep
        An earlier schedule, or its file, to start from. It is changed only where that pays.
    """
    check_made_by("load_plant", Plant, plant)
    done = read_progress(plant, progress, now)
    kept = None
    if isinstance(keep, Schedule):  # by name, since the order book may have changed
        orders = {name: at for at, name in enumerate(plant.orders[: plant.booked])}
        rows = [row for row in keep.rows() if row["order"] in orders]
        kept = tuple(tuple(orders[r["order"]] for r in rows if r["unit"] == u) for u in plant.units)
    elif keep is not None:
        kept = read_sequences(Path(keep), plant)
    return plan_from(plant, done, objective, beta, seconds, seed, progress_bar, kept)
