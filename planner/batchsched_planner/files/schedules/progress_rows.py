"""From the rows of a log to `Progress`. It is fact, so only the impossible is refused."""

import math
from collections.abc import Sequence

from batchsched.plant import FORBIDDEN
from batchsched.support.errors import Problems, warn
from batchsched_planner.engine.reported.progress import Departed, Progress, Reported
from batchsched_planner.files.schedules.earlier_stages import overtaken, with_earlier_stages
from batchsched_planner.files.schedules.timed_rows import GONE, TimedRow
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.part_made import size_after
from batchsched_planner.model.plant import ExtendedPlant


def progress_from(
    plant: ExtendedPlant, rows: Sequence[TimedRow], now: float, problems: Problems
) -> Progress:
    rows = sorted(rows, key=lambda row: (row.start, row.end is None, row.end))
    problems_before = len(problems.found)
    _check_times(plant, rows, now, problems)
    _check_last_products(plant, rows, problems)
    booked = [row for row in rows if row.order != GONE]
    of_order: dict[int, list[TimedRow]] = {}
    for row in booked:
        if _suits_its_unit(plant, row, problems):
            of_order.setdefault(row.order, []).append(row)
    over_by = overtaken(plant, booked)
    completing = {
        _completing_row(plant, own, problems) or (own[-1] if task in over_by else None)
        for task, own in of_order.items()
    }
    if len(problems.found) > problems_before:
        return Progress(now=now)

    progress = Progress(
        work=tuple(_reported(row) for row in booked if row in completing),
        now=now,
        parts=tuple(_reported(row) for row in booked if row not in completing),
        departed=_departed_that_matter(plant, rows),
    )
    progress = with_earlier_stages(plant, progress, over_by)
    places = {row.order: row.place for row in booked if row.end is None}
    for work in progress.running(plant) if now < math.inf else ():
        if work.is_overdue():
            warn(f"{places[work.order]}: order {work.overdue_in_words()}")
    return progress


def _reported(row: TimedRow) -> Reported:
    return Reported(row.order, row.unit, row.start, row.end, row.batches_done, row.forecast)


def last_rows(rows: Sequence[TimedRow]) -> list[TimedRow]:
    """Of each unit, the work that ends last."""
    by_end = sorted(rows, key=lambda row: (math.inf if row.end is None else row.end, row.start))
    return list({row.unit: row for row in by_end}.values())


def product_in_doubt(plant: ExtendedPlant, row: TimedRow, consequence: str) -> str:
    return (
        f'order "{row.name}" was the last on "{plant.units[row.unit]}", and its product is not '
        f'known. {consequence} In a column "product", name one of the plant\'s products that '
        "needs the same cleaning."
    )


def _check_last_products(
    plant: ExtendedPlant, rows: Sequence[TimedRow], problems: Problems
) -> None:
    for row in last_rows(rows):
        is_unknown = row.order == GONE and row.product is None
        if is_unknown and (plant.cleaning(row.unit) == FORBIDDEN).any():
            consequence = "The next order might be forbidden after it."
            problems.add(row.place, product_in_doubt(plant, row, consequence))


def _check_times(
    plant: ExtendedPlant, rows: Sequence[TimedRow], now: float, problems: Problems
) -> None:
    last: dict[int, TimedRow] = {}
    for row in rows:
        order, unit = f"order {row.quoted(plant)}", f'"{plant.units[row.unit]}"'
        if row.order == GONE and row.end is not None and row.end > now:
            problems.add(
                row.place,
                f"{order} is not among the open orders, and ends after "
                f"{as_text(shown(plant, now))}. Put it back in the order book, or correct its end.",
            )
        elif row.start > now:
            cure = "List only work that has begun."
            problems.add(row.place, f"{order} starts after {as_text(shown(plant, now))}. {cure}")
        previous = last.get(row.unit)
        # An overlap with an order that has gone changes nothing in the plan.
        if previous and (
            previous.end is None
            or (previous.end > row.start and GONE not in (row.order, previous.order))
        ):
            cure = f"Give {previous.quoted(plant)} an end no later than this start."
            fault = f"{order} starts on {unit} while {previous.quoted(plant)} runs."
            problems.add(row.place, f"{fault} {cure}")
        last[row.unit] = row


def _suits_its_unit(plant: ExtendedPlant, row: TimedRow, problems: Problems) -> bool:
    order, unit = f"order {row.quoted(plant)}", f'"{plant.units[row.unit]}"'
    done = row.batches_done or 0
    at_a_rate = plant.is_at_a_rate(row.order, row.unit)
    if not plant.can_make[row.order, row.unit]:
        fault = f"{unit} has no recipe for {order}, or is not its unit. Correct it."
    elif at_a_rate and done > 1:
        fault = (
            f"batches_done is {done:g}, but {unit} makes {order} at a rate, in one run. "
            "Give the share of the order that it made, such as 0.4."
        )
    elif not at_a_rate and done % 1:
        fault = f"batches_done is {done:g}. Count only the whole batches that were good."
    else:
        return True
    problems.add(row.place, fault)
    return False


def _completing_row(
    plant: ExtendedPlant, rows: Sequence[TimedRow], problems: Problems
) -> TimedRow | None:
    """Of one order's rows, the one that makes the last of it, unless some is left to plan."""
    order, name = rows[0].order, rows[0].quoted(plant)
    counted = [row for row in rows if row.end is not None and row.batches_done is not None]
    others = [row for row in rows if row not in counted]
    for row in others[1:]:
        cure = "Keep one, or give each that stopped short an end and its batches_done."
        problems.add(row.place, f"order {name} is also in {others[0].place}. {cure}")
    left = float(plant.size[order])
    for row in counted:
        left = size_after(plant, order, row.unit, left, row.batches_done or 0)
    if others and not left:
        problems.add(
            others[0].place,
            f"nothing is left of order {name} after the batches_done up to {counted[-1].place}. "
            "Give each row only the good batches of its own, or raise the order's size.",
        )
    if others:
        return others[0]
    return None if left else counted[-1]


def _departed_that_matter(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> tuple[Departed, ...]:
    """Of several in a row on one unit only the last counts, unless the unit's washes need all."""
    kept: list[Departed] = []
    in_a_row: dict[int, Departed] = {}
    busy_until: dict[int, float] = {}
    for row in rows:
        end = math.inf if row.end is None else row.end
        if row.order == GONE and end < busy_until.get(row.unit, end):
            continue  # It lies within other work, which was then the last on the unit.
        before, busy_until[row.unit] = in_a_row.pop(row.unit, None), end
        if before and (row.order != GONE or row.unit in plant.rules.washes):
            kept.append(before._replace(end=min(before.end, row.start)))
        if row.order == GONE:
            in_a_row[row.unit] = Departed(row.name, row.product, row.unit, row.start, end)
    return tuple(sorted([*kept, *in_a_row.values()], key=lambda gone: (gone.start, gone.unit)))
