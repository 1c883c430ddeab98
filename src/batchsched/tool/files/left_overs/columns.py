"""The one place that decides what becomes of a column that is left over."""

from collections.abc import Callable, Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched.tool.files.columns import TABLES, Layout
from batchsched.tool.files.headers import IGNORE, columns_line, settle
from batchsched.tool.files.left_overs import contents, words
from batchsched.tool.files.left_overs.contents import Names, as_text, mostly
from batchsched.tool.files.left_overs.days_and_times import join_days_and_times
from batchsched.tool.files.left_overs.marks import Marks, marks_in
from batchsched.tool.files.left_overs.missing import number_the_orders, report_missing
from batchsched.tool.files.tables import Table, warn_of_ignored

FOR_ALL_UNITS_OR_ONE = ("cleaning", "shifts", "downtime")
IS_BREAK = "is_break"  # the cell that marks a row of shifts as a break


def settle_columns(
    table: Table, layout: Layout, names: Names, problems: Problems, recipes: Table | None = None
) -> None:
    """Read, refuse or ignore each left-over column, and report those that are missing."""
    join_days_and_times(table, layout)
    if layout.name == "orders" and number_the_orders(table, names):
        warn(f'{table.place}: no column "order", so the orders of each product are numbered.')
    if table.missing:
        report_missing(table, layout, names, problems)
        return
    judge = _Judge(table, layout, names, problems, recipes)
    warn_of_ignored(table, [header for header in table.left_over if not judge.matters(header)])
    table.left_out = [table.rows[index] for index in sorted(judge.rows_to_leave_out)]
    table.rows = [row for at, row in enumerate(table.rows) if at not in judge.rows_to_leave_out]
    table.left_over = {}


class _Judge:
    """Each question returns True if it has read the column, or has refused it."""

    def __init__(
        self, table: Table, layout: Layout, names: Names, problems: Problems, recipes: Table | None
    ) -> None:
        self.table = table
        self.name = layout.name
        self.names = names
        self.problems = problems
        self.recipes = recipes
        self.absent = [column for column in layout.known if column not in table.units]
        self.rows_to_leave_out: set[int] = set()

    def matters(self, header: str) -> bool:
        questions: list[Callable[[str, Sequence[object]], bool]] = [self._holds_times]
        if self.name in TABLES:
            questions += [self._holds_units, self._holds_steps, self._holds_marks]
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

    def _holds_units(self, header: str, all_cells: Sequence[object]) -> bool:
        units, title = self.names.units, words.in_words(header)
        if self.name != "units" and header in units and len(header) > 1:
            return self._refuse(header, "is the name of a unit", "Give each unit rows of its own")
        if "unit" not in self.absent:
            return False
        cells = [cell for cell in contents.sample(all_cells) if not _means_all_units(cell)]
        applies_to_all = self.name in FOR_ALL_UNITS_OR_ONE
        nouns = {word for unit in units for word in words.in_words(unit).split() if word.isalpha()}
        is_headed_so = bool(words.A_UNIT.search(title) or nouns & set(title.split()))
        if all(map(contents.is_number, cells)):
            is_a_count = words.BESIDE_THE_PLAN.search(title) or title in ("id", "#", "shift")
            if is_a_count and not is_headed_so:
                return False
        elif applies_to_all and all(as_text(cell) in units for cell in cells):
            return self._read_as_units(header, all_cells)
        by_number = is_headed_so or self.name == "downtime"
        named = [cell for cell in cells if contents.may_name_a_unit(cell, units, by_number)]
        if mostly(lambda cell: as_text(cell) in units, cells):
            return self._ask(header, "unit")
        enough = 1 if applies_to_all else len(cells) // 2 + 1
        if len(named) >= enough or (applies_to_all and is_headed_so and cells):
            cure = 'Call it "unit", and give each row one unit, spelt as in the table units'
            return self._refuse(header, "may say for which unit each row holds", cure)
        return False

    def _read_as_units(self, header: str, cells: Sequence[object]) -> bool:
        warn(f'{self.table.place}: "{header}" holds names of units, so it was read as unit.')
        for row, cell in zip(self.table.rows, cells, strict=True):
            if cell is not None:
                row.cells["unit"] = cell
        self.absent.remove("unit")
        return True

    def _holds_steps(self, header: str, cells: Sequence[object]) -> bool:
        """A routing's rows are steps that all must run, where recipes are a choice of units."""
        title = words.in_words(header)
        if self.name == "units" and self.recipes and words.STEP.search(title):
            names = (as_text(row.cells.get("unit")) for row in self.table.rows)
            of_unit = dict(zip(names, cells, strict=True))
            rows = self.recipes.rows
            cells = [of_unit.get(as_text(row.cells.get("unit"))) for row in rows]
        elif self.name == "recipes":
            rows = self.table.rows
        else:
            return False
        by_product: dict[str, set[str]] = {}
        for row, cell in zip(rows, cells, strict=True):
            if cell is not None:
                by_product.setdefault(as_text(row.cells.get("product")), set()).add(as_text(cell))
        routes = {product: steps for product, steps in by_product.items() if len(steps) > 1}
        if not routes or not _are_steps(title, list(routes.values())):
            return False
        product, steps = next(iter(routes.items()))
        fault = f'gives "{product}" several steps: {listed(sorted(steps))}'
        cure = "Each order is made in one step, on one unit. Keep the step that limits the plant"
        return self._refuse(header, fault, cure)

    def _holds_marks(self, header: str, cells: Sequence[object]) -> bool:
        marks = marks_in(self.name, header, cells)
        if marks is None:
            return False
        if marks.plain:
            self._follow(header, marks)
            return True
        values = dict.fromkeys(as_text(cells[row] or "") for row in marks.rows)
        fault = f"may say that some rows do not count, such as {self._row_of(marks.rows[0])}"
        if any(values):
            fault += f", with {listed(values, 5)}"
        cure = "Remove any such rows"
        if self.name == "cleaning":
            cure = 'Give a sequence that is barred the time "forbidden"'
        ignore = columns_line(self.name, IGNORE, header)
        cure += f", and then add {ignore} to the table columns."
        self.problems.add(self.table.place, f'"{header}" {fault}. {cure}')
        return True

    def _follow(self, header: str, marks: Marks) -> None:
        first, more = self._row_of(marks.rows[0]), len(marks.rows) - 1
        which = f"{first} and {more} more" if more else first
        if marks.are_breaks:
            for row in marks.rows:
                self.table.rows[row].cells[IS_BREAK] = True
        else:
            self.rows_to_leave_out.update(marks.rows)
        outcome = f"no work is done in {which}" if marks.are_breaks else f"left out {which}"
        warn(
            f'{self.table.place}: {outcome}, as "{header}" says. To read every row as usual, '
            f"add {columns_line(self.name, IGNORE, header)} to the table columns."
        )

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


def _are_steps(title: str, routes: Sequence[set[str]]) -> bool:
    """`routes` holds the different cells of each product that has several."""
    if words.BESIDE_THE_PLAN.search(title):
        return False
    steps = set().union(*routes)
    if all(step.isdecimal() and len(step) < 6 for step in steps):
        numbered = [sorted(map(int, route)) for route in routes]
        counts_up = any(
            all(route == [gap * n for n in range(1, len(route) + 1)] for route in numbered)
            for gap in (1, 10, 100)
        )
        return counts_up or bool(words.STEP.search(title) and not words.A_MEASURE.search(title))
    if any(map(contents.is_quantity, steps)):
        return False
    # "Mixer 1" and "Mixer 2" are one kind of work, and "Mixing" and "Filling" are two.
    kinds_of_work = (
        {found[0][:3] for step in route if (found := words.WORK_STEP.search(words.in_words(step)))}
        for route in routes
    )
    return bool(words.STEP.search(title)) or any(len(kinds) > 1 for kinds in kinds_of_work)
