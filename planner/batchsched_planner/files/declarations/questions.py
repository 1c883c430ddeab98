"""The one refusal that asks about every column, sheet and state that is not known.

Nothing is inferred from what a column holds. A meaning is offered only for a column of names,
where a wrong one cannot give a wrong plan. All else is at most a remark beside the values.
"""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from batchsched.support.errors import InputError, Problems, closest, listed
from batchsched_planner.files.columns import OURS, TABLES, Layout
from batchsched_planner.files.declarations.declared import TAKE_KEEP, THE_REST
from batchsched_planner.files.layout.contents import Names, sample
from batchsched_planner.files.layout.headers import IGNORE, normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import measures
from batchsched_planner.files.values.cells import as_text
from batchsched_planner.files.values.words import in_words
from batchsched_planner.model.plant import ColumnsTable

VALUES_SHOWN = 3
LETTERS_SHOWN = 24  # of each
MOST_SHOWN = 60  # The rows that answer more would not fit in a refusal.
_A_DESCRIPTION = re.compile(
    r"(.* )?(notes?|remarks?|comments?|description|descr|desc|price)( \w+)?"
    r"|(customer|client)( (name|id|no|number|code))?"
    r"|created( (on|at|by|date))?|creation date|date created|order date"
)
_OFTEN_A_MASS = "Often a mass. Our weight is the cost of being late."
_AN_ORDERS_NUMBER = re.compile(r"(.* )?(order|job|document)( (id|no|nr|number|#))?")


class Answer(NamedTuple):
    """A row for the table `columns`."""

    table: str
    column: str
    header: str
    keep: str = ""


def is_a_description(header: str) -> bool:
    return bool(_A_DESCRIPTION.fullmatch(in_words(header)))


@dataclass
class Questions:
    columns_table: ColumnsTable | None
    lines: list[str] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)

    def about_columns(
        self, table: Table, layout: Layout, names: Names, ignores_the_rest: bool = False
    ) -> None:
        """Those that are left over, and those that the table lacks."""
        rivals = {header for headers in table.rivals.values() for header in headers}
        unknown = {}
        for header, cells in table.left_over.items():
            is_harmless = is_a_description(header) and not _may_mark_breaks(layout, cells)
            if header in rivals or (sample(cells) and not (is_harmless or ignores_the_rest)):
                unknown[header] = list(map(as_text, sample(cells)))
            else:
                table.headers[header] = IGNORE
        if not unknown and not table.missing:
            return
        offered = _offers(table, layout, unknown, names)
        if unknown:
            these = "this column is" if len(unknown) == 1 else f"these {len(unknown)} columns are"
            self.lines.append(f"{table.place}: {these} not known, and may change the plan.")
        for header, values in unknown.items():
            remark = "" if header in offered else _remark(header, values, table, layout, names)
            meaning = f"It seems to be {offered[header]}." if header in offered else remark
            self._show(header, values, meaning)
            self.answers.append(Answer(layout.name, offered.get(header, IGNORE), header))
        self._say_what_is_lacking(table, layout, list(offered.values()), bool(unknown))

    def _say_what_is_lacking(
        self, table: Table, layout: Layout, offered: Sequence[str], has_unknown: bool
    ) -> None:
        if lacking := [name for name in table.missing if name not in offered]:
            or_a_rate = ", or give a rate or a time_per_piece" if "batch_time" in lacking else ""
            cure = "Say below which header that is" if has_unknown else "Add it to the header"
            self.lines.append(f"{table.place}: no column {listed(lacking)}. {cure}{or_a_rate}.")
        taken = {*table.units, *table.missing, *offered}
        free = [c.name for c in layout.columns if c.name not in taken and c.if_empty != OURS]
        if has_unknown and free:
            named = (f"{name} (with keep)" if name in TAKE_KEEP else name for name in free)
            takes = ", ".join(named if layout.name in TABLES else free)
            self.lines.append(f"  The table {layout.name} can also take: {takes}.")

    def about_weight(self, orders: Table) -> None:
        """Among columns that are not known, a "Weight" is likely to be that of an export."""
        header = next((theirs for theirs, ours in orders.headers.items() if ours == "weight"), None)
        is_asked_about = any(answer.header in orders.left_over for answer in self.answers)
        if header not in (None, "weight") and is_asked_about:
            values = sample(row.cells.get("weight") for row in orders.rows)
            self._show(str(header), map(as_text, values), _OFTEN_A_MASS)
            self.answers.append(Answer("orders", IGNORE, str(header)))

    def about_states(self, table: Table, answer: Answer, values: Sequence[str]) -> None:
        self.lines.append(
            f'{table.place}: "{answer.header}" holds {listed(values)}, and it is not known if such '
            "rows count. In its row below, keep lists the values that do: delete the others."
        )
        self.answers.append(answer)

    def about_sheets(
        self, place: str, first_cells: dict[str, list[object]], lacking: Sequence[str]
    ) -> None:
        """`first_cells` are by each sheet's title."""
        if first_cells:
            these = "this table is" if len(first_cells) == 1 else "these tables are"
            self.lines.append(f"{place}: {these} not known, and may change the plan.")
        for title, cells in first_cells.items():
            meant = closest(title, TABLES, 0.8)
            is_misspelt = meant and meant != normalised(title)
            self._show(
                title, map(as_text, cells), f'Did you mean "{meant}"?' if is_misspelt else ""
            )
            self.answers.append(Answer(IGNORE, "", title))
        if first_cells:
            needed = f" The plant still needs {listed(lacking)}." if lacking else ""
            self.lines.append(f"  The tables are: {', '.join(TABLES)}.{needed}")

    def _show(self, name: str, values: Iterable[str], remark: str) -> None:
        distinct = list(dict.fromkeys(" ".join(value.split()) for value in values))
        shown = [value[:LETTERS_SHOWN] + "…" * (len(value) > LETTERS_SHOWN) for value in distinct]
        examples = " | ".join(shown[:VALUES_SHOWN]) + " | …" * (len(shown) > VALUES_SHOWN)
        if len(self.answers) < MOST_SHOWN:
            self.lines.append(f'  "{name}": {examples}' + (f"   ({remark})" if remark else ""))

    def raise_if_any(self, problems: Problems) -> None:
        """Other faults may follow from these, so only those found so far are named beside them."""
        if not self.lines:
            return
        lines = [*dict.fromkeys(problems.found), *self.lines]
        if answers := list(dict.fromkeys(self.answers)):
            lines += _how_to_answer(answers, self.columns_table)
        raise InputError(*lines)


def _how_to_answer(answers: Sequence[Answer], table: ColumnsTable | None) -> list[str]:
    if table is None:
        return ["Rename or remove each."]
    headers = [*(table.headers or Answer._fields)]
    needed = ["column", *(["keep"] if any(answer.keep for answer in answers) else [])]
    new_headers = [name for name in needed if name not in headers]
    written = _in_yaml if table.is_yaml else partial(_in_csv, headers=headers + new_headers)
    if not table.headers:
        lines = [f"Paste these rows into {table.place}:"]
        lines.append("columns:" if table.is_yaml else ",".join(headers))
    elif table.is_yaml:
        lines = [
            f"Paste these rows into {table.place}, under columns and indented as its rows are:"
        ]
    else:
        first = f", after adding {listed(new_headers)} to its header" if new_headers else ""
        lines = [f"Paste these rows into {table.place}{first}:"]
    lines += map(written, answers[:MOST_SHOWN])
    if len(answers) > MOST_SHOWN:
        lines.append(f"Those are the first {MOST_SHOWN} of {len(answers)}.")
    if any(IGNORE in (answer.table, answer.column) for answer in answers):
        for_the_rest = written(Answer(THE_REST, IGNORE, THE_REST)).removeprefix("  - ")
        lines += [
            f"For each that counts, write its column or table in place of {IGNORE}.",
            f"Or name just those, and ignore all other columns and tables with {for_the_rest}",
            "That one row also upgrades a plant whose unknown columns were ignored with a warning.",
        ]
    return lines


def _in_csv(answer: Answer, headers: Sequence[str]) -> str:
    text, cells = io.StringIO(), answer._asdict()
    csv.writer(text).writerow(" ".join(cells.get(name, "").split()) for name in headers)
    return text.getvalue().rstrip("\r\n,")


def _in_yaml(answer: Answer) -> str:
    def written(key: str, value: str) -> str:
        is_our_word = key in ("table", "column") and value != THE_REST
        return value if is_our_word else json.dumps(value, ensure_ascii=False)

    pairs = (f"{key}: {written(key, value)}" for key, value in answer._asdict().items() if value)
    return f"  - {{{', '.join(pairs)}}}"


def _may_mark_breaks(layout: Layout, cells: Sequence[object]) -> bool:
    texts = map(str, sample(cells)) if layout.name == "shifts" else ()
    return any(re.search(r"\b(break|lunch|closed)", text, re.IGNORECASE) for text in texts)


def _offers(
    table: Table, layout: Layout, unknown: dict[str, list[str]], names: Names
) -> dict[str, str]:
    """By header, a column that the table lacks, and that no other header fits."""
    fitting: dict[str, list[str]] = {}
    for header, values in unknown.items():
        if values and all(value in names.products for value in values):
            fitting.setdefault("product", []).append(header)
        elif values and all(value in names.units for value in values):
            fitting.setdefault("unit", []).append(header)
        elif layout.name == "orders" and _AN_ORDERS_NUMBER.fullmatch(in_words(header)):
            fitting.setdefault("order", []).append(header)
    lacking = [name for name in layout.required if name not in table.units]
    return {fitting[name][0]: name for name in lacking if len(fitting.get(name, ())) == 1}


def _remark(header: str, values: Sequence[str], table: Table, layout: Layout, names: Names) -> str:
    spelt = normalised(header)
    for column, headers in table.rivals.items():
        if header in headers:
            return f"{listed(sorted(headers))} could each be {column}. Say which is."
    if spelt == "weight" and layout.name == "orders":
        return _OFTEN_A_MASS
    absent = [name for name in layout.known if name not in table.units]
    for name in absent:
        if sorted(spelt) == sorted(normalised(name)) or closest(spelt, [normalised(name)], 0.9):
            return f'Did you mean "{name}"?'
    if "unit" in absent and all(value in names.units for value in values):
        return "These are names of units."
    if all(map(measures.is_unit, values)):
        return "Units of measure. Ignore them only if they are the plant's own."
    for other in ("recipes", "orders", "units") if layout.name in ("orders", "units") else ():
        if other != layout.name and spelt in map(normalised, TABLES[other].known):
            return f"A column of {other}. If it counts, move it there."
    return ""
