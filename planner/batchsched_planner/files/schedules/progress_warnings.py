"""What a log of progress says that may not be what its author meant."""

import math
from collections.abc import Sequence

from batchsched.support.errors import listed, warn
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.files.schedules.earlier_stages import warn_of_links
from batchsched_planner.files.schedules.progress_rows import last_rows, product_in_doubt
from batchsched_planner.files.schedules.timed_rows import GONE, TimedRow
from batchsched_planner.model.part_made import cut_down, size_after
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import listed_tasks
from batchsched_planner.model.wording import length_text

MOST_NAMED = 10  # in warnings of their own
# Work may beat its shortest time by the lesser of these, without a batch having gone missing.
SHARE_OF_A_BATCH = 0.5
SHARE_OF_THE_ORDER = 0.1


def warn_of_the_log(plant: ExtendedPlant, rows: Sequence[TimedRow], progress: Progress) -> None:
    _warn_of_early_ends(plant, rows, progress)
    _warn_of_surplus(plant, rows)
    if plant.rules.waits_for:
        warn_of_links(plant, rows, progress)
    if gone := list(dict.fromkeys(row.name for row in rows if row.order == GONE)):
        warn(f"Finished, and not among the open orders, so left out of the plan: {listed(gone)}.")
        _warn_of_respellings(plant, gone)
        _warn_of_unknown_products(plant, rows)


def _warn_of_early_ends(plant: ExtendedPlant, rows: Sequence[TimedRow], progress: Progress) -> None:
    rests = cut_down(plant, {o: size for o, size in progress.sizes_left(plant).items() if size})
    early = []
    for row in rows:
        if row.order == GONE or row.end is None or row.batches_done is not None:
            continue
        cell = row.order, row.unit
        batch = rests.batch_time_min[cell]
        least = rests.setup[cell] + rests.batches[cell] * batch
        took = plant.rules.calendar(row.unit).working_time(row.start, row.end)
        if least - took > min(SHARE_OF_A_BATCH * batch, SHARE_OF_THE_ORDER * least):
            early.append((row, length_text(plant, took), length_text(plant, float(least))))
    for row, took_text, least_text in early[:MOST_NAMED]:
        warn(
            f"{row.place}: order {row.quoted(plant)} ended after {took_text} of working time, and "
            f"needs at least {least_text}. It is taken as complete. If it stopped short, give its "
            "batches_done, and the rest will be planned."
        )
    if others := [row.order for row, _, _ in early[MOST_NAMED:]]:
        warn(f"These also ended sooner than they could have: {listed_tasks(plant, others)}.")


def _warn_of_surplus(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> None:
    """More batches than the order needs may be a quantity, or a count over several rows."""
    left = plant.size.tolist()
    for row in sorted(rows, key=lambda row: row.start):
        if row.order == GONE or not row.batches_done:
            continue
        size, one_fewer = left[row.order], math.ceil(row.batches_done) - 1
        if not size_after(plant, row.order, row.unit, size, one_fewer):
            warn(
                f"{row.place}: batches_done is {row.batches_done:g}, more than order "
                f"{row.quoted(plant)} needs, so it is taken as all made. Count only the good "
                "batches of this row."
            )
        if row.end is not None:
            left[row.order] = size_after(plant, row.order, row.unit, size, row.batches_done)


def _warn_of_respellings(plant: ExtendedPlant, gone: Sequence[str]) -> None:
    """A spreadsheet drops leading zeros. A name that is merely alike says nothing, since orders
    are numbered in turn."""

    def bare(name: str) -> str:
        return "".join(name.casefold().split()).lstrip("0")

    still_open = {bare(plant.orders[last]): plant.orders[last] for last in plant.order_book}
    if twins := [still_open[bare(name)] for name in gone if bare(name) in still_open]:
        warn(
            f"The log has {listed(twins)} with other capitals, spaces or leading zeros, which "
            "makes another name. They are planned in full, unless you spell them as the order "
            "book does."
        )


def _warn_of_unknown_products(plant: ExtendedPlant, rows: Sequence[TimedRow]) -> None:
    for row in last_rows(rows):
        if row.order == GONE and row.product is None and plant.cleaning(row.unit).any():
            warn(f"{row.place}: {product_in_doubt(plant, row, 'It gets the longest cleaning.')}")
