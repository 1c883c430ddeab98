"""Progress that tells of a later stage of an order, and so says that the earlier ones are over."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from batchsched.support.errors import warn
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.files.schedules.timed_rows import GONE, TimedRow
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import listed_tasks, quoted_task


@dataclass(frozen=True)
class ProgressWithGaps(Progress):
    """Some of its `work` has no row. Nobody knows where that ran, so it leaves no mark on a unit,
    and is in no schedule."""

    unreported: frozenset[int] = frozenset()

    @property
    def reported(self) -> list[Reported]:
        return [work for work in super().reported if work.order not in self.unreported]


def overtaken(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> dict[int, float]:
    """Each task of which a later stage has begun, and when the first of those began."""
    begun: dict[int, float] = {}
    for row in rows if plant.routes else ():
        if row.order != GONE:
            for task in range(plant.route(row.order).start, row.order):
                begun[task] = min(row.start, begun.get(task, row.start))
    return begun


def with_earlier_stages(
    plant: ExtendedPlant, progress: Progress, over_by: dict[int, float]
) -> Progress:
    """Each of the tasks that has no row is taken to have been complete just in time."""
    if not (unreported := frozenset(over_by) - set(progress.orders)):
        return progress
    work = list(progress.work)
    for task in sorted(unreported):
        unit = int(plant.can_make[task].argmax())
        end = over_by[task] - int(plant.wait_after[task, unit])
        work.append(Reported(task, unit, end, end))
    work.sort(key=lambda each: each.start)
    return replace(ProgressWithGaps(**vars(progress)), work=tuple(work), unreported=unreported)


def warn_of_links(plant: ExtendedPlant, rows: Sequence[TimedRow], progress: Progress) -> None:
    """Of work that began before what it waits for was complete. It is fact all the same."""
    over_by, booked = overtaken(plant, rows), [row for row in rows if row.order != GONE]
    if unreported := sorted(set(over_by) - {row.order for row in booked}):
        warn(
            f"The progress has no row for {listed_tasks(plant, unreported)}, but has one for a "
            "later stage. Those are taken as done, and as leaving no mark on any unit. Add their "
            "rows if a unit's next cleaning or wash depends on them."
        )
    made = dict.fromkeys(over_by, 0.0)
    for row in booked:
        if row.order in made:
            is_whole = row.end is None or row.batches_done is None
            size = (row.batches_done or 0) * plant.batch_size[row.order, row.unit]
            made[row.order] += plant.size[row.order] if is_whole else size
    if short := sorted(t for t in made if t not in unreported and made[t] < 0.999 * plant.size[t]):
        warn(
            f"By its batches_done, {listed_tasks(plant, short)} stopped short, but a later stage "
            "has begun. The rest is not planned. If it is still to be made, give it an order of "
            "its own."
        )
    completing = {work.order: work for work in progress.work}
    too_soon = []
    for row in booked:
        for task in plant.rules.waits_for.get(row.order, ()):
            work = completing.get(task)
            if work is None or work.end is None or work.end > row.start + 1e-3:
                too_soon.append((row, task))
    if too_soon:
        row, task = too_soon[0]
        others = dict.fromkeys(other.order for other, _ in too_soon if other.order != row.order)
        warn(
            f"{row.place}: order {row.quoted(plant)} began before the end of "
            f"{quoted_task(plant, task)}, which it waits for. That is taken as it stands."
            + (f" The same goes for {listed_tasks(plant, others)}." if others else "")
        )
