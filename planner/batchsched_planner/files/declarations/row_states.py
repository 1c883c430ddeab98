"""Which rows count: an order's `status`, a recipe's `allowed`, and a shift's `working`."""

from collections import Counter

from batchsched.support.errors import warn
from batchsched_planner.files.declarations.questions import Answer, Questions
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values import words
from batchsched_planner.files.values.cells import as_text

COLUMN_OF = {"orders": "status", "recipes": "allowed", "shifts": "working"}
# Beside marks such as x, an empty cell would mean no, and so they need `keep`.
_YES = words.YES - {"x", "✓", "✔"}


def apply_states(table: Table, name: str, keep: list[str] | None, questions: Questions) -> None:
    """Leave out the rows that do not count. Those of shifts stay, as breaks."""
    column = COLUMN_OF[name]
    if column not in table.units:
        return
    header = next(header for header, ours in table.headers.items() if ours == column)
    is_a_status = column == "status"

    def value_in(row: Row) -> str:
        return as_text(row.cells.get(column, ""))

    def folded(value: str) -> str:
        return (words.in_words(value) if is_a_status else "") or value.casefold()

    counting, not_counting = _YES, words.NO
    if is_a_status:
        counting, not_counting = words.OPEN, words.FINISHED | words.CANCELLED
    values = dict.fromkeys(filter(None, map(value_in, table.rows)))
    if keep is not None:
        counting = set(map(folded, keep))
    elif unknown := [value for value in values if folded(value) not in counting | not_counting]:
        may_count = ", ".join(value for value in values if folded(value) not in not_counting)
        questions.about_states(table, Answer(name, column, header, may_count), unknown)
        return
    if keep is None or is_a_status:  # No order is dropped for want of a status.
        counting = counting | {""}

    def counts(row: Row) -> bool:
        return folded(value_in(row)) in counting

    if name == "shifts":
        for row in table.rows:
            row.cells[column] = "yes" if counts(row) else "no"
        return
    table.left_out = [row for row in table.rows if not counts(row)]
    table.rows = list(filter(counts, table.rows))
    if table.left_out:
        by_value = Counter(map(value_in, table.left_out))
        how_many = ", ".join(f'{count} with "{value}"' for value, count in by_value.most_common(12))
        warn(f'{table.place}: left out rows by their "{header}": {how_many}.')
