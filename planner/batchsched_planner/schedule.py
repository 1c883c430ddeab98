"""The public `Schedule`, which joins a fixed plan to its file and its chart."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from batchsched.milp.problem import Sequences
from batchsched.plant import SECONDS_PER
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation, Outcomes
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.schedules.kept_file import KeptFile, read_kept
from batchsched_planner.files.schedules.schedule_file import read_schedule, write_schedule
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.cleaning_list import cleaning_rows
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
        """Write a .csv or .xlsx file. A workbook also lists each cleaning and wash."""
        path = Path(path)
        cleanings = cleaning_rows(self._plan) if path.suffix.lower() == ".xlsx" else []
        write_schedule(self._plan, path, self._moves, self._gain, self._why_moved, cleanings)

    def gantt(self, path: str | Path) -> None:
        """Draw a chart at nominal times, as .png, .pdf or .svg."""
        from batchsched_planner.report.charts.gantt import (
            save_gantt,  # matplotlib is slow to import
        )

        save_gantt(Path(path), self._plan)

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


def kept_from(keep: str | Path | Schedule, plant: ExtendedPlant) -> KeptFile:
    """A schedule is read by way of its file, since the plant's orders or step may have changed."""
    if not isinstance(keep, Schedule):
        return read_kept(Path(keep), plant)
    with TemporaryDirectory() as folder:
        write_schedule(_on_the_clock_of(plant, keep._plan), path := Path(folder, "schedule.csv"))
        return read_kept(path, plant)


def _on_the_clock_of(plant: ExtendedPlant, plan: FixedPlan) -> FixedPlan:
    """A file does not name its time unit, and only a plant with a start can read dates."""
    old, start = plan.plant, plan.plant.start if plant.start else None
    if start and plant.start and bool(start.tzinfo) != bool(plant.start.tzinfo):
        start = start.replace(tzinfo=plant.start.tzinfo)  # Both mean the clock on the wall.
    if (old.time_unit, old.start) == (plant.time_unit, start):
        return plan
    step = old.time_step * SECONDS_PER[old.time_unit] / SECONDS_PER[plant.time_unit]
    return replace(plan, plant=replace(old, time_unit=plant.time_unit, time_step=step, start=start))


def load_schedule(path: str | Path, plant: ExtendedPlant) -> Schedule:
    """Read a schedule, or raise an InputError that names each rule it breaks.

    Its times are checked, and give each unit's sequence. When it is evaluated, each order
    starts as early as it can. The rows of a file from `save` may be moved, or their unit changed,
    without retiming them: each unit then runs its rows from the top down.
    """
    return schedule_of(read_schedule(Path(path), plant))
