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
from typing import NamedTuple

from batchsched.support.errors import InputError, Problems, closest, listed
from batchsched_planner.files.columns import OURS, TABLES, Layout
from batchsched_planner.files.declarations.declared import THE_REST
from batchsched_planner.files.layout.contents import Names, sample
from batchsched_planner.files.layout.headers import IGNORE, normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import measures
from batchsched_planner.files.values.cells import as_text
from batchsched_planner.files.values.words import in_words

VALUES_SHOWN = 3
LETTERS_SHOWN = 24  # of each
MOST_SHOWN = 60  # The rows that answer more would not fit in a refusal.
_A_DESCRIPTION = re.compile(
    r"(.* )?(notes?|remarks?|comments?|description|descr|desc|price)( \w+)?"
    r"|(customer|client)( (name|id|no|number|code))?"
    r"|created( (on|at|by|date))?|creation date|date created|order date"
)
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
    in_yaml: bool = True  # or else the answers are rows of a sheet or a CSV file
    where: str = "the plant's table columns"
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
            or_a_rate = ", or give a rate" if "batch_time" in lacking else ""
            cure = "Say below which header that is" if has_unknown else "Add it to the header"
            self.lines.append(f"{table.place}: no column {listed(lacking)}. {cure}{or_a_rate}.")
        taken = {*table.units, *table.missing, *offered}
        free = [c.name for c in layout.columns if c.name not in taken and c.if_empty != OURS]
        if has_unknown and free:
            self.lines.append(f"  The table {layout.name} can also take: {', '.join(free)}.")

    def about_states(self, table: Table, answer: Answer, values: Sequence[str]) -> None:
        self.lines.append(
            f'{table.place}: "{answer.header}" holds {listed(values)}, and it is not known if such '
            "rows count. Below, take the values that do not count out of keep."
        )
        self.answers.append(answer)

    def about_sheets(self, place: str, first_cells: dict[str, list[object]]) -> None:
        """`first_cells` are by each sheet's title."""
        if first_cells:
            these = "this table is" if len(first_cells) == 1 else "these tables are"
            self.lines.append(f"{place}: {these} not known, and may change the plan.")
        for title, cells in first_cells.items():
            meant = closest(title, TABLES, 0.8)
            self._show(title, map(as_text, cells), f'Did you mean "{meant}"?' if meant else "")
            self.answers.append(Answer(IGNORE, "", title))
        if first_cells:
            self.lines.append(f"  The tables are: {', '.join(TABLES)}.")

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
            lines += [
                f"Paste these rows into {self.where}. For each that counts, write what it is in "
                f"place of {IGNORE}.",
                *self._as_text(answers[:MOST_SHOWN]),
            ]
            if len(self.answers) > MOST_SHOWN:
                lines.append(f"That is only the first {MOST_SHOWN} of {len(self.answers)}.")
        if any(IGNORE in (answer.table, answer.column) for answer in answers):
            lines.append(
                "One row stands for all that are to be ignored, also in a plant that loaded with "
                f"warnings before: {self._as_text([Answer(THE_REST, IGNORE, THE_REST)])[-1].strip()}"
            )
        raise InputError(*lines)

    def _as_text(self, answers: Sequence[Answer]) -> list[str]:
        if self.in_yaml:
            return ["columns:", *(f"  - {{{_in_yaml(answer)}}}" for answer in answers)]
        text = io.StringIO()
        width = len(Answer._fields) - (not any(answer.keep for answer in answers))
        rows = [row[:width] for row in (Answer._fields, *answers)]
        csv.writer(text).writerows([" ".join(cell.split()) for cell in row] for row in rows)
        return text.getvalue().splitlines()


def _in_yaml(answer: Answer) -> str:
    def written(key: str, value: str) -> str:
        is_our_word = key in ("table", "column") and value != THE_REST
        return value if is_our_word else json.dumps(value, ensure_ascii=False)

    return ", ".join(f"{key}: {written(key, v)}" for key, v in answer._asdict().items() if v)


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
            return f"{listed(headers)} could each be {column}. Say which is."
    if spelt == "weight" and layout.name == "orders":
        return "Often a mass. Our weight is the cost of being late."
    absent = [name for name in layout.known if name not in table.units]
    for name in absent:
        if sorted(spelt) == sorted(normalised(name)) or closest(spelt, [normalised(name)], 0.9):
            return f'Did you mean "{name}"?'
    if "unit" in absent and all(value in names.units for value in values):
        return "These are names of units."
    if all(map(measures.is_unit, values)):
        return "Units of measure. Ignore them only if they are the plant's own."
    for other in ("recipes", "orders", "units"):
        if spelt in map(normalised, TABLES[other].known) and spelt not in ("product", "order"):
            return f"A column of {other}. If it counts, move it there." * (other != layout.name)
    return ""
