"""`plan`, as programs call it."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from batchsched.evaluation import check_scenarios
from batchsched.scenarios import Scenarios
from batchsched.support.errors import check_made_by
from batchsched.tool.engine.evaluation import ExtendedEvaluation
from batchsched.tool.engine.progress import Progress
from batchsched.tool.files.progress_file import read_progress
from batchsched.tool.files.schedule_file import read_sequences
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedule import Schedule, fixed_plan_of, schedule_of
from batchsched.tool.search.planning import find_plan
from batchsched.tool.search.result import PlanResult


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule, its cost at nominal times, and how it fares in the test scenarios."""

    schedule: Schedule
    nominal_cost: float
    evaluation: ExtendedEvaluation
    interrupted: bool
    moved: int | None = None  # orders that left their place in the schedule to keep

    def report(self, path: str | Path, beta: float = 0.2) -> None:
        """Write one .html page with the schedule and its risk. It works offline."""
        from batchsched.tool.report.page import save_page  # plotly is slow to import

        save_page(Path(path), result_of(self), beta)


def result_of(plan: Plan) -> PlanResult:
    schedule = fixed_plan_of(plan.schedule)
    return PlanResult(schedule, plan.nominal_cost, plan.evaluation, plan.interrupted, plan.moved)


def plan(
    plant: ExtendedPlant,
    *,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress: str | Path | None = None,
    now: float | datetime | str | None = None,
    keep: str | Path | Schedule | None = None,
    scenarios: Scenarios | None = None,
    best_effort: bool = False,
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
    scenarios
        Your own, to plan over in place of the plant's. The result's `evaluation` is still in the
        plant's test scenarios, so keep some of yours back for `evaluate`.
    """
    check_made_by("load_plant", ExtendedPlant, plant)
    if scenarios is not None:
        check_scenarios(plant, scenarios)
    done = read_progress(plant, progress, now)
    kept = None
    if isinstance(keep, Schedule):  # by name, since the order book may have changed
        orders = {name: at for at, name in enumerate(plant.orders[: plant.booked])}
        rows = [row for row in keep.rows() if row["order"] in orders]
        kept = tuple(tuple(orders[r["order"]] for r in rows if r["unit"] == u) for u in plant.units)
    elif keep is not None:
        kept = read_sequences(Path(keep), plant)
    options = objective, beta, seconds, seed, progress_bar, kept, scenarios, best_effort
    return plan_from(plant, done, *options)


def plan_from(plant: ExtendedPlant, done: Progress, *options: Any, **named: Any) -> Plan:
    """The same, once the files are read. It takes the arguments of `find_plan`."""
    found = find_plan(plant, done, *options, **named)
    schedule = schedule_of(found.schedule)
    return Plan(schedule, found.nominal_cost, found.evaluation, found.interrupted, found.moved)
