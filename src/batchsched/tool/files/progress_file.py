"""Progress: work that has finished or is running. It is fact, so only the impossible is refused."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from batchsched.support.errors import InputError, Problems, warn
from batchsched.tool.engine.plain_timing import end_once_begun
from batchsched.tool.engine.progress import Progress, Reported
from batchsched.tool.files.reader import Reader, Scales
from batchsched.tool.files.tables import Row, Table
from batchsched.tool.files.timed_rows import NOW, TimedRow, read_timed_rows, steps_in
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.model.plant import ExtendedPlant


def read_progress(
    plant: ExtendedPlant, path: str | Path | None, now: float | datetime | str | None
) -> Progress:
    if now is None:
        if path is not None:
            raise InputError("Progress needs the time to plan from. Give it as now (--now).")
        return Progress()
    problems, row = Problems(), Row("--now", {"now": now})
    table = Table(row.place, [row], point_is_decimal=True)
    read = Reader(table, problems, Scales(plant.time_unit, plant.start))
    steps = steps_in(read, plant, row, NOW)
    if steps is not None and steps < 0:
        problems.add(row.place, "lies before the plant's start. Give a later time.")
    rows = read_timed_rows(Path(path), plant, problems) if path is not None else []
    for each in rows:
        if each.status == "planned":
            cure = "Clear that status if it has begun, or remove it."
            problems.add(each.place, f'is only "planned". {cure}')
        if each.end is None and each.status in ("done", "finished", "complete", "completed"):
            problems.add(each.place, f'is "{each.status}", but has no end. Fill it in.')
    if running := [each.place for each in rows if each.status == "running"]:
        warn(
            f'{running[0]}: with the status "running", an end is ignored. Clear it to fix the end.'
        )
    progress = progress_from(plant, rows, float("inf") if steps is None else steps, problems)
    problems.raise_if_any()
    return progress


def progress_from(
    plant: ExtendedPlant, rows: Sequence[TimedRow], now: float, problems: Problems
) -> Progress:
    rows = sorted(rows, key=lambda row: (row.start, row.end is None, row.end))
    first_place: dict[int, str] = {}
    last: dict[int, TimedRow] = {}
    for row in rows:
        order, unit = f'order "{plant.orders[row.order]}"', f'"{plant.units[row.unit]}"'
        if first_place.setdefault(row.order, row.place) != row.place:
            problems.add(row.place, f"{order} is also in {first_place[row.order]}. Keep one.")
        if not plant.can_make[row.order, row.unit]:
            problems.add(
                row.place, f"{unit} has no recipe for {order}, or is not its unit. Correct it."
            )
        elif row.end is None:
            campaign = row.order, row.unit
            longest = [plant.batch_time_max[campaign]] * plant.batches[campaign]
            if end_once_begun(plant, *campaign, row.start, longest) < now < float("inf"):
                warn(f"{row.place}: {order} should have ended by now, and is taken to end now.")
        if row.start > now:
            cure = "List only work that has begun."
            problems.add(row.place, f"{order} starts after {as_text(shown(plant, now))}. {cure}")
        if (previous := last.get(row.unit)) and (previous.end is None or previous.end > row.start):
            other = plant.orders[previous.order]
            cure = f'Give "{other}" an end no later than this start.'
            problems.add(row.place, f'{order} starts on {unit} while "{other}" runs. {cure}')
        last[row.unit] = row
    return Progress(tuple(Reported(r.order, r.unit, r.start, r.end) for r in rows), now)
