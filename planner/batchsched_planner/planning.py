"""`plan`, as programs call it."""

import math
import warnings
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from batchsched.evaluation import check_scenarios
from batchsched.scenarios import Scenarios
from batchsched.simulator import Scheduler
from batchsched.support.errors import InputError, InputWarning, Problems, check_made_by, warn
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.columns import TableColumn
from batchsched_planner.files.fields.options import option_reader
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.schedules.kept_file import KeptFile
from batchsched_planner.files.schedules.progress_file import read_progress
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedule import (
    Schedule,
    fixed_plan_of,
    kept_from,
    moves_of,
    schedule_of,
    why_moved_of,
)
from batchsched_planner.search.keep.keeping import Kept
from batchsched_planner.search.planning import find_plan
from batchsched_planner.search.result import PlanResult, move_rows


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule, its cost at nominal times, and how it fares in the test scenarios."""

    schedule: Schedule
    nominal_cost: float
    evaluation: ExtendedEvaluation
    interrupted: bool
    moved: int | None = None  # orders that left their place in the schedule to keep
    gain: float | None = None  # of those moves together, unless the kept one broke a rule
    _new_orders: frozenset[str] = frozenset()
    _objective: str = "mean"

    @property
    def moves(self) -> list[dict[str, Any]]:
        """Each moved `order`, from its `old_unit` and `old_start` to its `unit` and `start`."""
        return move_rows(self.schedule.plant, moves_of(self.schedule))

    def report(self, path: str | Path, beta: float = 0.2) -> None:
        """Write one .html page with the schedule and its risk. It works offline."""
        from batchsched_planner.report.web_page.page import save_page  # jinja2 is slow to import

        save_page(Path(path), result_of(self), beta)


def result_of(plan: Plan) -> PlanResult:
    return PlanResult(
        schedule=fixed_plan_of(plan.schedule),
        nominal_cost=plan.nominal_cost,
        evaluation=plan.evaluation,
        interrupted=plan.interrupted,
        moved=plan.moved,
        moves=moves_of(plan.schedule),
        gain=plan.gain,
        why_moved=why_moved_of(plan.schedule),
        new_orders=plan._new_orders,
        objective=plan._objective,
    )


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
    freeze: float | str | timedelta | None = None,
    move_cost: float | None = None,
    scenarios: Scenarios | None = None,
    best_effort: bool = False,
    method: str | Path | Scheduler | None = None,
    progress_bar: bool = False,
) -> Plan:
    """Find one sequence for each unit. Ctrl-C keeps the best so far.

    Parameters
    ----------
    objective
        "mean", or "cvar" for the mean cost of the worst fraction `beta` of the scenarios.
    seconds
        The longest that the whole search may take. Without it the amount of search is fixed, and
        the result repeats.
    progress
        A .csv or .xlsx file of work that has finished or is running. It stays fixed.
    now
        The rest is planned from this time on.
    keep
        An earlier schedule, or its file, to start from. It is changed only where that pays.
        Without `progress`, the progress that it records is used.
    freeze
        Orders that were to start within this time of now keep their unit and their turn, unless
        that breaks a rule. It is a number in the plant's time unit, or a text such as "8 h".
    move_cost
        What each moved order must save. By default it is 0.5% of the kept schedule's cost.
    scenarios
        Your own, to plan over in place of the plant's. The result's `evaluation` is still in the
        plant's test scenarios, so keep some of yours back for `evaluate`.
    best_effort
        If deadlines and fixed starts cannot all be kept, miss them least, and warn.
    method
        A scheduler, its name or a policy file. There is then no search: the schedule is the one
        that it would make from now on, if all went as listed.
    """
    check_made_by("load_plant", ExtendedPlant, plant)
    if scenarios is not None:
        check_scenarios(plant, scenarios)
    _check_terms(keep, freeze, move_cost)
    done, kept = starting_point(plant, progress, now, keep)
    if kept is not None:
        kept = kept._replace(freeze=_freeze_in_steps(plant, freeze), move_cost=move_cost)
    if method is None or method == "plan":
        found = plan_from(
            plant,
            done,
            objective=objective,
            beta=beta,
            seconds=seconds,
            seed=seed,
            progress_bar=progress_bar,
            keep=kept,
            scenarios=scenarios,
            best_effort=best_effort,
        )
    else:
        _refuse_options_of_the_search(
            seconds=seconds, scenarios=scenarios, freeze=freeze, move_cost=move_cost
        )
        from batchsched_planner.by_method import plan_by_method  # The solver is slow to import.

        found = _public(plan_by_method(plant, done, method, objective, beta, kept, best_effort))
    names = frozenset(plant.orders[order] for order in plant.order_book)
    return replace(found, _new_orders=names - (kept.names if kept else names), _objective=objective)


def _refuse_options_of_the_search(**options: object) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"A method makes its own choices, so leave out {' and '.join(given)}.")


def starting_point(
    plant: ExtendedPlant,
    progress: str | Path | None,
    now: float | datetime | str | None,
    keep: str | Path | Schedule | None,
) -> tuple[Progress, Kept | None]:
    """What has been done, and the earlier schedule, from these arguments of `plan`."""
    if keep is None:
        return read_progress(plant, progress, now), None
    file = _kept_file(keep, plant)
    done = read_progress(plant, progress, now, file.rows)
    is_from_the_start = isinstance(keep, Schedule) and not fixed_plan_of(keep).progress.now
    if progress is None and not is_from_the_start:
        done = _carried_on(file, None if now is None else done.now) or done
    return done, file.kept


def plan_from(plant: ExtendedPlant, done: Progress, **options: Any) -> Plan:
    """`plan`, once the files are read. It takes the keyword arguments of `find_plan`."""
    return _public(find_plan(plant, done, **options))


def _public(found: PlanResult) -> Plan:
    schedule = schedule_of(found.schedule, found.moves, found.gain, found.why_moved)
    return Plan(
        schedule, found.nominal_cost, found.evaluation, found.interrupted, found.moved, found.gain
    )


def _check_terms(
    keep: str | Path | Schedule | None,
    freeze: float | str | timedelta | None,
    move_cost: float | None,
) -> None:
    if keep is None and (freeze is not None or move_cost is not None):
        raise InputError("freeze and move_cost need a schedule to keep. Give it as --keep.")
    if move_cost is not None and not 0 <= move_cost < math.inf:
        raise InputError(f"move_cost must be a number, 0 or more, not {move_cost}.")


def _kept_file(keep: str | Path | Schedule, plant: ExtendedPlant) -> KeptFile:
    with warnings.catch_warnings():
        if isinstance(keep, Schedule):  # It has no misspelt names, so what has gone is no news.
            warnings.simplefilter("ignore", InputWarning)
        return kept_from(keep, plant)


def _carried_on(file: KeptFile, now: float | None) -> Progress | None:
    """The progress that a replanned schedule records, or its finished orders would be made again.
    It does not count if it lies before the plant's start, or after the `now` that was given."""
    recorded = file.now
    if recorded is None or recorded < 0 or (now is not None and now < recorded):
        return None
    warn(
        f"No progress was given, so the plan goes on from what {file.name} records, "
        f"as of {as_text(shown(file.plant, recorded))}."
    )
    return replace(file.progress(now), lost=())


def _freeze_in_steps(plant: ExtendedPlant, freeze: float | str | timedelta | None) -> float | None:
    if freeze is None:
        return None
    cell = f"{freeze.total_seconds()} s" if isinstance(freeze, timedelta) else freeze
    problems = Problems()
    reader, row = option_reader("--freeze", problems, Scales(plant.time_unit), freeze=cell)
    length = reader.value(row, TableColumn("freeze", "length"))
    problems.raise_if_any()
    return round(float(length) / plant.time_step, 6)
