"""The public `Schedule`, which joins a fixed plan to its file and its chart."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation, Outcomes
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.schedules.schedule_file import (
    read_kept,
    read_schedule,
    write_schedule,
)
from batchsched_planner.model.clock import in_steps_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import tasks_meant
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.lateness import finished_orders, orders_at_risk
from batchsched_planner.report.facts.stops import pauses_of
from batchsched_planner.search.keep.keeping import Kept
from batchsched_planner.search.result import Move


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A scheduler that follows fixed sequences. Get one from `plan` or `load_schedule`."""

    plant: ExtendedPlant
    _sequences: Sequences
    _progress: Progress = field(default_factory=Progress)
    _moves: tuple[Move, ...] = ()  # from the schedule that was to be kept
    _gain: float | None = None
    _why_moved: str | None = None

    def __repr__(self) -> str:
        orders, units = len(self.plant.order_book), len(self.plant.units)
        return f"Schedule({counted(orders, 'order')} on {counted(units, 'unit')})"

    def __call__(self, observation: Observation) -> IntArray:
        return self._plan(observation)

    def rows(self) -> list[dict[str, Any]]:
        """Order, unit, start and end at nominal times: dates if the plant has a `start`.

        With stages, an order has a row for each, which names its `stage`.
        """
        return self._plan.rows()

    def save(self, path: str | Path) -> None:
        """Write a .csv or .xlsx file."""
        write_schedule(self._plan, Path(path), self._moves, self._gain, self._why_moved)

    def gantt(self, path: str | Path) -> None:
        """Draw a chart at nominal times, as .png, .pdf or .svg."""
        from batchsched_planner.report.charts.gantt import (
            save_gantt,  # matplotlib is slow to import
        )

        plan, done = self._plan, self._progress
        at_risk = orders_at_risk(plan.tested, finished_orders(plan)) if self.plant.uncertain else []
        campaigns, statuses = plan.campaigns, plan.statuses()
        pauses = pauses_of(plan) if self.plant.rules.is_multi_stage else None
        save_gantt(
            Path(path), self.plant, campaigns, done.now, set(at_risk), statuses, done, pauses
        )

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`."""
        return self._plan.run_episodes(plant, scenarios)

    def rests_until(self, observation: Observation) -> float:
        """For `simulate`."""
        return self._plan.rests_until(observation)

    @cached_property
    def _plan(self) -> FixedPlan:
        return FixedPlan(self.plant, self._sequences, self._progress)


def schedule_of(
    plan: FixedPlan,
    moves: tuple[Move, ...] = (),
    gain: float | None = None,
    why_moved: str | None = None,
) -> Schedule:
    schedule = Schedule(plan.plant, plan.sequences, plan.progress, moves, gain, why_moved)
    vars(schedule)["_plan"] = plan  # It may already hold its evaluation, which takes a while.
    return schedule


def fixed_plan_of(schedule: Schedule) -> FixedPlan:
    return schedule._plan


def moves_of(schedule: Schedule) -> tuple[Move, ...]:
    return schedule._moves


def why_moved_of(schedule: Schedule) -> str | None:
    return schedule._why_moved


@contextmanager
def as_file(keep: str | Path | Schedule) -> Iterator[Path]:
    """A schedule is read by way of its file, since the plant's orders or step may have changed."""
    if not isinstance(keep, Schedule):
        yield Path(keep)
        return
    with TemporaryDirectory() as folder:
        keep.save(path := Path(folder, "schedule.csv"))
        yield path


def kept_from(keep: str | Path | Schedule, plant: ExtendedPlant) -> Kept:
    """A schedule is taken over by name, since the order book and the time step may have changed."""
    if not isinstance(keep, Schedule):
        return read_kept(Path(keep), plant)
    old, unit_of, starts, task_of = keep.plant, {}, {}, {}
    orders = {plant.orders[last]: last for last in plant.order_book}
    units = {name: unit for unit, name in enumerate(plant.units)}
    for campaign in sorted(keep._plan.campaigns, key=lambda campaign: campaign.start):
        if (order := orders.get(old.order_name(campaign.order))) is None:
            continue
        stage, unit = old.stage_name(campaign.order), old.units[campaign.unit]
        if len(tasks := tasks_meant(plant, order, stage, units.get(unit))) == 1:
            task_of[campaign.order] = task = tasks[0]
            unit_of[task], starts[task] = unit, in_steps_of(plant, old, campaign.start)
    in_turn = sorted(starts, key=starts.__getitem__)
    sequences = (tuple(order for order in in_turn if unit_of[order] == u) for u in plant.units)
    prepared_for = {
        task_of[task]: in_steps_of(plant, old, start)
        for task, start in keep._plan.prepared_for.items()
        if task in task_of
    }
    now = in_steps_of(plant, old, keep._progress.now)
    return Kept(tuple(sequences), starts, prepared_for=prepared_for, now=now)


def load_schedule(path: str | Path, plant: ExtendedPlant) -> Schedule:
    """Read a schedule, or raise an InputError that names each rule it breaks.

    Its times are checked, and give each unit's sequence. When it is evaluated, each order
    starts as early as it can. The rows of a file from `save` may be moved, or their unit changed,
    without retiming them: each unit then runs its rows from the top down.
    """
    return schedule_of(read_schedule(Path(path), plant))
