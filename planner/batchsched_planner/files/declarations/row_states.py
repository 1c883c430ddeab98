"""Which rows count: an order's `status`, a recipe's `allowed`, and a shift's `working`."""

import re
from collections import Counter

from batchsched.support.errors import warn
from batchsched_planner.files.declarations.declared import Declared
from batchsched_planner.files.declarations.questions import Answer, Questions
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import words
from batchsched_planner.files.values.cells import as_text

COLUMN_OF = {"orders": "status", "recipes": "allowed", "shifts": "working"}
EMPTY = "(empty)"  # as `keep` names an empty cell
# Beside marks such as x, an empty cell would mean no, and so they need `keep`.
_YES = words.YES - {"x", "✓", "✔"}


def apply_states(table: Table, name: str, declared: Declared, questions: Questions) -> None:
    """Leave out the rows that do not count. Those of shifts stay, as breaks."""
    column = COLUMN_OF[name]
    if column not in table.units:
        return
    header = next(header for header, ours in table.headers.items() if ours == column)
    cells = [as_text(row.cells.get(column, EMPTY)) for row in table.rows]
    if column == "status":
        counting, not_counting = words.OPEN | {EMPTY}, words.FINISHED | words.CANCELLED
    elif column in declared.columns[name].values():  # Under "Blocked", a yes would mean no.
        counting, not_counting = {EMPTY}, set()
    else:
        counting, not_counting = _YES | {EMPTY}, words.NO

    values = dict.fromkeys(cells)
    if name in declared.keep:  # No order is dropped for want of a status.
        counting = set(map(_folded, declared.keep[name])) | ({EMPTY} if name == "orders" else set())
    elif unknown := [value for value in values if _folded(value) not in counting | not_counting]:
        may_count = ", ".join(value for value in values if _folded(value) not in not_counting)
        questions.about_states(table, Answer(name, column, header, may_count), unknown)
        return
    # The commas of `keep` also cut a value that holds one.
    counts = {
        v: _folded(v) in counting or set(map(_folded, v.split(","))) <= counting for v in values
    }

    if name == "shifts":
        for row, cell in zip(table.rows, cells, strict=True):
            row.cells[column] = "yes" if counts[cell] else "no"
        return
    table.left_out = [row for row, cell in zip(table.rows, cells, strict=True) if not counts[cell]]
    table.rows = [row for row, cell in zip(table.rows, cells, strict=True) if counts[cell]]
    if left_out := Counter(cell for cell in cells if not counts[cell]):
        how_many = ", ".join(f'{count} with "{value}"' for value, count in left_out.most_common(12))
        warn(f'{table.place}: left out rows by their "{header}": {how_many}.')


def _folded(value: str) -> str:
    """`IN_PROGRESS` and `In-progress` are one state."""
    return re.sub(r"(?<=\w)[ _-]+(?=\w)", " ", value.strip().casefold())
