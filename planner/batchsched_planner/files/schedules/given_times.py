"""The times that a schedule's file gives, as the checker is to judge them."""

from collections.abc import Sequence

from batchsched.simulator import Campaign
from batchsched.support.errors import warn
from batchsched_planner.engine.checking.checker import broken_rules, lacking
from batchsched_planner.engine.plain.plain_run_state import steps_of
from batchsched_planner.engine.plain.plain_timing import nominal_times, run_from, work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.task_lists import circle_in_words, circle_of
from batchsched_planner.files.schedules.timed_rows import TimedRow
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import washing


def why_it_cannot_be_timed(schedule: FixedPlan, rows: Sequence[TimedRow]) -> list[str]:
    """In multi-stage work, one row too few or too many would hold up all that waits for it."""
    plant, progress = schedule.plant, schedule.progress
    first: dict[int, str] = {}
    faults = [
        f"{row.place}: order {row.quoted(plant)} is also in {first[row.order]}. Keep one."
        for row in rows
        if first.setdefault(row.order, row.place) != row.place
    ]
    over = set(progress.orders)
    faults += [
        f"{row.place}: order {row.quoted(plant)} is planned, but it or a later stage of it has "
        "begun. Remove this row."
        for row in rows
        if row.order in over
    ]
    faults += lacking(plant, {*first, *over}, ())
    if not faults and (circle := circle_of(plant, schedule.sequences)):
        faults.append(circle_in_words(plant, schedule.sequences, circle))
    return faults


def broken_as_timed(schedule: FixedPlan, rows: Sequence[TimedRow]) -> list[str]:
    """`rows` are the planned ones, in the order of their starts."""
    plant, left, done = schedule.plant, schedule.plant_left, schedule.progress
    since_wash = done.past_washes(plant).since_wash if plant.rules.washes else None
    campaigns = _campaigns(schedule, rows, since_wash or [])
    places = {campaign: row.place for campaign, row in zip(campaigns, rows, strict=True)}
    open_ended = {each for each, row in zip(campaigns, rows, strict=True) if row.end is None}
    fixed = done.campaigns(plant)
    return broken_rules(left, campaigns, places, fixed, done, since_wash, open_ended)


def _campaigns(
    schedule: FixedPlan, rows: Sequence[TimedRow], since_wash: Sequence[int]
) -> list[Campaign]:
    """A row without an end takes its nominal time, with its washes."""
    plant, unwashed, campaigns = schedule.plant_left, list(since_wash), []
    products = schedule.progress.last_products(schedule.plant).tolist()
    for row in rows:
        task, unit, end = row.order, row.unit, row.end
        if unit in plant.rules.washes:
            washes = washing(plant, task, unit, products[unit], unwashed[unit])
            products[unit], unwashed[unit] = int(plant.product[task]), washes.since_wash
            if end is None and washes.after_work:
                calendar = plant.rules.calendar(unit)
                end = work(calendar, row.start, int(plant.setup[task, unit]))[1]
                for step in steps_of(plant, task, unit, washes, nominal_times(plant, task, unit)):
                    end = work(calendar, end, step.length, int(step.unbroken))[1]
        campaigns.append(Campaign(task, unit, row.start, _end(plant, row) if end is None else end))
    return campaigns


def _end(plant: ExtendedPlant, row: TimedRow) -> float:
    _, batch_ends = run_from(plant, row.order, row.unit, row.start)
    return float(batch_ends[-1]) if batch_ends else row.start  # The unit may have no recipe for it.


def warn_of_later_starts(schedule: FixedPlan, rows: Sequence[TimedRow]) -> None:
    """The given times may need the crew to serve in another order than it does."""
    plant, starts = schedule.plant, {each.order: each.start for each in schedule.planned()}
    if row := next((row for row in rows if starts[row.order] > row.start + 1e-3), None):
        warn(
            f"{row.place}: order {row.quoted(plant)} starts later than this, at "
            f"{as_text(shown(plant, starts[row.order]))}, when batches take their listed times "
            "and each crew serves its units in the order in which they ask."
        )
