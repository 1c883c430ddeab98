"""Left-over sizes, lengths of time and units of measure that may change what our columns mean."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from batchsched_planner.files.columns import TIMED_ROWS, Layout
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.contents import as_text, mostly
from batchsched_planner.files.values import dates, measures


class MayBeColumn(NamedTuple):
    column: str
    reason: str


class NeedsChange(NamedTuple):
    fault: str
    cure: str


Doubt = MayBeColumn | NeedsChange | None


def doubt_about(table: Table, layout: Layout, header: str, cells: Sequence[object]) -> Doubt:
    if layout.name == "orders":
        return _in_orders(table, words.in_words(header), cells)
    if layout.name == "recipes":
        return _in_recipes(table, words.in_words(header), contents.sample(cells))
    if layout.name == "units" and "wash_every" not in table.units:
        are_lengths = mostly(contents.is_quantity, contents.sample(cells))
        if words.LIKE_A_WASH_INTERVAL.search(words.in_words(header)) and are_lengths:
            return MayBeColumn("wash_every", "may say how often a unit is washed")
    if layout.name in ("downtime", TIMED_ROWS.name):
        return _in_spells(table, layout, header, contents.sample(cells))
    return None


def _in_orders(orders: Table, title: str, cells: Sequence[object]) -> Doubt:
    """An export may give what was ordered, what is made and what is left, side by side."""
    pairs = zip(cells, (row.cells.get("size") for row in orders.rows), strict=True)
    if words.WHAT_IS_LEFT.match(title):
        if any(contents.is_number(left) and as_text(left) != as_text(size) for left, size in pairs):
            return MayBeColumn("size", "differs from the sizes, and may be what is left to make")
        return None
    if words.WHAT_IS_MADE.match(title):
        if any(contents.is_number(cell) and as_text(cell).strip("0.,") for cell in cells):
            cure = "If the sizes still include that, take it off, and remove this column"
            return NeedsChange("says that some orders are part made", cure)
        return None
    texts = {as_text(cell) for cell in contents.sample(cells)}
    in_bulk = any(measures.size_unit(text).quantity in ("mass", "volume") for text in texts)
    are_units = all(measures.suits(text, "amount") for text in texts)
    is_plausible = (are_units or words.A_UNIT_OF_MEASURE.search(title)) and _are_no_codes(
        title, texts
    )
    has_its_unit = "size_unit" in orders.units or orders.units.get("size")
    if in_bulk and is_plausible and not (has_its_unit or words.BESIDE_THE_PLAN.search(title)):
        return MayBeColumn("size_unit", "holds units of size")
    return None


def _in_recipes(recipes: Table, title: str, cells: Sequence[object]) -> Doubt:
    is_of_setup = words.LIKE_A_SETUP.search(title) and not words.NOT_A_TIME.search(title)
    if is_of_setup:
        holds_lengths = mostly(contents.is_quantity, cells) and not contents.flags(cells)
        is_a_label = words.AN_IDENTIFIER.search(title) or words.A_GROUP.search(title)
        if holds_lengths and not is_a_label and "setup_time" not in recipes.units:
            return MayBeColumn("setup_time", "may hold times of setup")
        return None
    may_wait = "stage" in recipes.units and "wait_after" not in recipes.units
    is_of_a_wait = words.LIKE_A_WAIT.search(title) and not re.search(r"\bmax|before", title)
    if may_wait and is_of_a_wait and mostly(contents.is_quantity, cells):
        return MayBeColumn("wait_after", "may hold waits between stages")
    texts = {as_text(cell) for cell in cells}
    are_time_units = texts and all(map(measures.seconds_in, texts)) and _are_no_codes(title, texts)
    if are_time_units and recipes.units.get("rate") == "" and "batch_time" not in recipes.units:
        cure = "Write each rate as in 2/min, and remove this column"
        return NeedsChange("may be the unit of time of the rates", cure)
    return None


def _are_no_codes(title: str, texts: set[str]) -> bool:
    """Single letters such as L, H and S may stand for anything, but for their header."""
    return bool(words.A_UNIT_OF_MEASURE.search(title)) or any(len(text) > 1 for text in texts)


def _in_spells(table: Table, layout: Layout, header: str, cells: Sequence[object]) -> Doubt:
    """Without an end, downtime lasts to the end of its day, and an order is still running."""
    title = words.in_words(header)
    if words.NEVER_A_TIME_TO_PLAN_BY.search(title) or words.LIKE_A_PLAN.search(title):
        return None
    is_a_length = words.LIKE_A_LENGTH.search(title) or measures.unit_in_header(header, "span")
    are_times_of_day = not is_a_length and mostly(contents.is_time_of_day, cells)
    starts = contents.sample(row.cells.get("start") for row in table.rows)
    if are_times_of_day and mostly(lambda at: dates.is_date(at) and dates.lacks_a_time(at), starts):
        return NeedsChange(
            "holds times of day, and start does not", "Put date and time in one cell"
        )
    if "end" in table.units or "duration" in table.units:
        return None
    if are_times_of_day:
        return MayBeColumn("end", "holds times of day")
    if not is_a_length or not mostly(contents.is_quantity, cells):
        return None
    if "duration" in layout.known:
        return MayBeColumn("duration", "holds lengths of time")
    return NeedsChange("may say how long each row took", "Give finished rows an end")
