"""The one place that decides what becomes of a column that is left over."""

import re
from collections.abc import Callable, Sequence

from batchsched.support.errors import Problems, warn
from batchsched_planner.files.columns import TABLES, Layout
from batchsched_planner.files.layout.headers import IGNORE, columns_line, settle
from batchsched_planner.files.layout.tables import Table, warn_of_ignored
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.breaks import IS_BREAK, inside_another, marked_as_breaks
from batchsched_planner.files.left_overs.contents import Names, as_text, mostly
from batchsched_planner.files.left_overs.days_and_times import join_days_and_times
from batchsched_planner.files.left_overs.marks import marks_in
from batchsched_planner.files.left_overs.missing import number_the_orders, report_missing
from batchsched_planner.files.left_overs.quantities import MayBeColumn, doubt_about
from batchsched_planner.files.values import measures

FOR_ALL_UNITS_OR_ONE = ("cleaning", "shifts", "downtime")


def settle_columns(table: Table, layout: Layout, names: Names, problems: Problems) -> None:
    """Read, refuse or ignore each left-over column, and report those that are missing."""
    join_days_and_times(table, layout)
    if layout.name == "orders" and number_the_orders(table, names):
        warn(f'{table.place}: no column "order", so the orders of each product are numbered.')
    if table.missing:
        report_missing(table, layout, names, problems)
        return
    judge = _ColumnJudge(table, layout, names, problems)
    # Once closed orders are left out, what other columns say of them no longer matters.
    in_turn = sorted(table.left_over, key=lambda header: not judge.leaves_rows_out(header))
    settled = {header for header in in_turn if judge.matters(header)}
    ignored = [header for header in table.left_over if header not in settled]
    judge.refuse_unmarked_breaks(ignored)
    warn_of_ignored(table, ignored)
    table.left_out = [table.rows[index] for index in sorted(judge.rows_to_leave_out)]
    table.rows = [row for at, row in enumerate(table.rows) if at not in judge.rows_to_leave_out]
    table.left_over = {}


class _ColumnJudge:
    """Each question returns True if it has read the column, or has refused it."""

    def __init__(self, table: Table, layout: Layout, names: Names, problems: Problems) -> None:
        self.table = table
        self.layout = layout
        self.name = layout.name
        self.names = names
        self.problems = problems
        self.absent = [column for column in layout.known if column not in table.units]
        self.rows_to_leave_out: set[int] = set()

    def leaves_rows_out(self, header: str) -> bool:
        if self.name not in ("orders", "recipes"):
            return False
        marks = marks_in(self.name, header, self.table.left_over[header])
        return marks is not None and marks.plain

    def matters(self, header: str) -> bool:
        questions: list[Callable[[str, Sequence[object]], bool]] = [self._holds_times]
        if self.name == "history":
            questions = [self._holds_outcomes, self._holds_units, self._holds_measures]
        elif self.name in TABLES:
            questions += [self._holds_units, self._holds_measures]
            questions += [self._holds_breaks, self._holds_marks]
        if self.name == "downtime":
            questions.append(self._holds_surprises)
        questions.insert(0, self._holds_quantities)
        cells = self.table.left_over[header]
        filled = any(cell is not None for cell in cells)
        return filled and any(question(header, cells) for question in questions)

    def _holds_times(self, header: str, all_cells: Sequence[object]) -> bool:
        title, cells = words.in_words(header), contents.sample(all_cells)
        if self.name == "shifts" and words.BREAK.search(title) and not contents.flags(all_cells):
            return self._refuse(header, "may hold breaks", "Give each break a row, marked break")
        if words.NEVER_A_TIME_TO_PLAN_BY.search(title):
            return False
        dated = mostly(contents.is_date, cells)
        starts = contents.sample(row.cells.get("start") for row in self.table.rows)
        if dated and starts and not any(map(contents.is_date, starts)):
            cure = "Put date and time in one cell"
            return self._refuse(header, "holds dates, and start does not", cure)
        if dated and self.name == "shifts":
            return self._refuse(header, "holds dates", "Shifts hold in every week. Use downtime")
        numeric = all(map(contents.is_number, cells))
        has_an_end = "duration" in self.table.units
        likely = {
            "release": dated and words.LIKE_A_RELEASE.search(title),
            "due": dated or (numeric and words.LIKE_A_DUE_DATE.search(title)),
            "deadline": dated and words.LIKE_A_DEADLINE.search(title),
            "end": dated and not has_an_end and not words.LIKE_A_PLAN.search(title),
        }
        if self.name != "orders":
            del likely["due"]
        meant = next((name for name in likely if likely[name] and name in self.absent), None)
        return meant is not None and self._ask(header, meant)

    def _holds_outcomes(self, header: str, cells: Sequence[object]) -> bool:
        """Whether it may say which past batches failed."""
        distinct = {cell.casefold() for cell in cells if isinstance(cell, str)}
        if "off_spec" not in self.absent or not distinct & words.FAILED:
            return False
        return self._ask(header, "off_spec")

    def _holds_quantities(self, header: str, cells: Sequence[object]) -> bool:
        cells = [None if at in self.rows_to_leave_out else cell for at, cell in enumerate(cells)]
        doubt = doubt_about(self.table, self.layout, header, cells)
        if doubt is None:
            return False
        if isinstance(doubt, MayBeColumn):
            question = f'"{header}" {doubt.reason}. Is it the column {doubt.column}?'
            cure = settle(self.name, doubt.column, header)
            self.problems.add(self.table.place, f"{question} {cure}")
            return True
        return self._refuse(header, *doubt)

    def _holds_surprises(self, header: str, cells: Sequence[object]) -> bool:
        """Whether it says which downtime came without warning."""
        texts = [words.in_words(as_text(cell)) for cell in cells]
        if words.in_words(header) == "planned":
            rows = [row for row, text in enumerate(texts) if text in words.NO]
        else:
            rows = [row for row, text in enumerate(texts) if words.UNPLANNED.fullmatch(text)]
        if "unplanned" not in self.absent or not rows:
            return False
        for row in rows:
            self.table.rows[row].cells["unplanned"] = "yes"
        return self._say_how_read(header, "took as unplanned", rows)

    def _holds_units(self, header: str, all_cells: Sequence[object]) -> bool:
        units, title = self.names.units, words.in_words(header)
        if self.name != "units" and header in units and len(header) > 1:
            return self._refuse(header, "is the name of a unit", "Give each unit rows of its own")
        if "unit" not in self.absent:
            return False
        cells = [cell for cell in contents.sample(all_cells) if not _means_all_units(cell)]
        applies_to_all = self.name in FOR_ALL_UNITS_OR_ONE
        nouns = {word for unit in units for word in words.in_words(unit).split() if word.isalpha()}
        subject = re.sub(r" (no|nr|number|id|code|name|#)$", "", title).rpartition(" ")[2]
        is_headed_so = bool(words.A_UNIT.search(subject) or subject in nouns or "cent" in subject)
        if all(map(contents.is_number, cells)):
            is_a_count = words.BESIDE_THE_PLAN.search(title) or words.A_MEASURE.search(title)
            if (is_a_count or title in ("id", "#", "no", "nr", "shift")) and not is_headed_so:
                return False
        elif applies_to_all and all(as_text(cell) in units for cell in cells):
            return self._read_as_units(header, all_cells)
        if mostly(lambda cell: as_text(cell) in units, cells):
            return self._ask(header, "unit")
        loosely = is_headed_so or (applies_to_all and not re.search(r"shift|crew|team|name", title))
        named = [cell for cell in cells if contents.may_name_a_unit(cell, units, loosely)]
        one_is_enough = applies_to_all and self.name != "shifts"  # Shifts have letters too.
        enough = 1 if one_is_enough else len(cells) // 2 + 1
        is_spelt_otherwise = (
            loosely
            and len(units) > 1
            and not (words.NUMBERED_OTHERWISE.search(title) or words.BESIDE_THE_PLAN.search(title))
            and title != "id"
            and mostly(lambda cell: contents.ends_like_a_unit(as_text(cell), units), cells)
        )
        if len(named) >= enough or (
            applies_to_all and cells and (is_headed_so or is_spelt_otherwise)
        ):
            cure = 'Give each row one unit, in a column "unit", spelt as in the table units'
            return self._refuse(header, "may say for which unit each row holds", cure)
        return False

    def _read_as_units(self, header: str, cells: Sequence[object]) -> bool:
        warn(f'{self.table.place}: "{header}" holds names of units, so it was read as unit.')
        for row, cell in zip(self.table.rows, cells, strict=True):
            if cell is not None:
                row.cells["unit"] = cell
        self.absent.remove("unit")
        return True

    def _holds_measures(self, header: str, cells: Sequence[object]) -> bool:
        """An export may give "min" or "kg/h" in a column beside the number."""
        units = {as_text(cell) for cell in contents.sample(cells)}
        title = words.in_words(header)
        if any(len(unit) == 1 for unit in units) and not words.A_UNIT_OF_MEASURE.search(title):
            return False
        columns = [
            column.name
            for column in self.layout.columns
            if column.kind in (*measures.LENGTH_KINDS, "rate", "amount")
            if column.name in self.table.units and not self.table.units[column.name]
            if all(measures.suits(unit, column.kind) for unit in units)
        ]
        mixes_quantities = len({measures.size_unit(unit).quantity for unit in units}) > 1
        if self.name != "recipes" or mixes_quantities:  # Orders have size_unit for this.
            columns = [name for name in columns if "size" not in name]
        columns = [name for name in columns if name.partition("_")[0] in title.split()] or columns
        if not columns:
            return False
        for row, unit in zip(self.table.rows, cells, strict=True):
            for name in columns:
                if unit and contents.is_number(number := row.cells.get(name)):
                    row.cells[name] = f"{number} {unit}"
        warn(f'{self.table.place}: read "{header}" as the unit of {" and ".join(columns)}.')
        return True

    def _holds_breaks(self, header: str, cells: Sequence[object]) -> bool:
        if self.name != "shifts":
            return False
        if breaks := marked_as_breaks(self.table.rows, header, cells):
            for row in breaks:
                self.table.rows[row].cells[IS_BREAK] = True
            return self._say_how_read(header, "no work is done in", breaks)
        return False

    def refuse_unmarked_breaks(self, headers: Sequence[str]) -> None:
        """A row inside another adds nothing as a shift, so one of these columns explains it."""
        rows = self.table.rows
        inside = inside_another(rows) if self.name == "shifts" and headers else []
        if unmarked := [row for row in inside if IS_BREAK not in rows[row].cells]:
            fault = f"may mark {self._row_of(unmarked[0])}, which lies inside another, as a break"
            self._refuse(headers[0], fault, 'If so, write "break" there')

    def _holds_marks(self, header: str, cells: Sequence[object]) -> bool:
        if self.name == "shifts" and words.BREAK.search(words.in_words(header)):
            return False  # It says which shifts have a break, and not when.
        marks = marks_in(self.name, header, cells)
        if marks is None:
            return False
        if marks.plain:
            self.rows_to_leave_out.update(marks.rows)
            return self._say_how_read(header, "left out", marks.rows)
        if marks.rows and self.rows_to_leave_out.issuperset(marks.rows):
            return False
        fault = "may say that some rows do not count"
        if marks.rows:
            first = marks.rows[0]
            fault += f", such as {self._row_of(first)}"
            fault += "" if cells[first] is None else f', with "{as_text(cells[first])}"'
        cure = "Remove the rows that are not to count, if there are any"
        if self.name == "cleaning":
            cure = 'Give a sequence that is barred the time "forbidden"'
        elif self.name == "shifts":
            cure += ', or write "break" in them'
        ignore = columns_line(self.name, IGNORE, header)
        cure += f". Once all rows count, add {ignore} to the table columns."
        self.problems.add(self.table.place, f'"{header}" {fault}. {cure}')
        return True

    def _say_how_read(self, header: str, outcome: str, rows: Sequence[int]) -> bool:
        which = self._row_of(rows[0]) + (f" and {len(rows) - 1} more" if len(rows) > 1 else "")
        warn(
            f'{self.table.place}: {outcome} {which}, as "{header}" says. To read every row as '
            f"usual, add {columns_line(self.name, IGNORE, header)} to the table columns."
        )
        return True

    def _row_of(self, index: int) -> str:
        return self.table.rows[index].place.rpartition(", ")[2]

    def _ask(self, header: str, column: str) -> bool:
        question = f'there is no column "{column}". Is "{header}" that column?'
        self.problems.add(self.table.place, f"{question} {settle(self.name, column, header)}")
        return True

    def _refuse(self, header: str, fault: str, cure: str) -> bool:
        ignore = columns_line(self.name, IGNORE, header)
        otherwise = f"If it means something else, add {ignore} to the table columns."
        self.problems.add(self.table.place, f'"{header}" {fault}. {cure}. {otherwise}')
        return True


def _means_all_units(cell: object) -> bool:
    return as_text(cell).casefold() in ("*", "all")
