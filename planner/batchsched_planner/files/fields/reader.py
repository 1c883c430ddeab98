"""Typed values from the rows of tables, with every problem noted at its place."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from batchsched.support.errors import Problems
from batchsched_planner.files.columns import REQUIRED, TableColumn
from batchsched_planner.files.fields.moments import NEEDS_START, MomentReader
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.layout.headers import normalised
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values import cells, dates, measures, words
from batchsched_planner.files.values.cells import CellError

# Of a cleaning time, a dash could also mean that the sequence is barred.
_MAY_SAY_NONE = ("due", "moment", "until", "span", "length", "amount", "rate", "chance", "share")


class Reader(MomentReader):
    """Reads one table. Each kind of column has a method of that name.

    Parameters
    ----------
    related
        All tables of the same plant, which may settle how numbers and dates are spelt.
    """

    def __init__(
        self, table: Table, problems: Problems, scales: Scales, related: Iterable[Table] = ()
    ) -> None:
        super().__init__(table, scales, related)
        self.problems = problems
        self._values: dict[tuple[object, ...], Any] = {}  # Cells repeat, and are read once.

    def value(self, row: Row, column: TableColumn) -> Any:
        """The column's default for a cell that is empty, and None for one at fault."""
        cell = row.cells.get(column.name)
        if cell is None:
            if column.if_empty == REQUIRED and self.table.usable:
                self.problems.add(row.place, f"{column.name} is missing. Fill it in.")
            return column.default
        if (
            column.if_empty != REQUIRED
            and column.kind in _MAY_SAY_NONE
            and cells.means_nothing(cell)
        ):
            self._row = row
            self._warn("none", f'read {column.name} "{cell}" as empty, and others like it.')
            return column.default
        key = (column.name, column.kind, type(cell), cell) if isinstance(cell, str | int) else None
        if key in self._values:
            return self._values[key]
        self._row = row
        try:
            value = getattr(self, column.kind)(cell, column)
        except CellError as error:
            self._report(cell, column, str(error))
            return None
        if key:
            self._values[key] = value
        return value

    def _report(self, cell: object, column: TableColumn, fault: str) -> None:
        # One missing start would otherwise be reported at every date.
        if fault == NEEDS_START and any(NEEDS_START in problem for problem in self.problems.found):
            return
        if "a formula" in str(cell):
            fault += " Open the workbook and save it again."
        self.problems.add(self._row.place, f'{column.name} "{str(cell)[:60]}" {fault}')

    def among(
        self, row: Row, column: TableColumn, known: Collection[str], fault: str
    ) -> str | None:
        """The cell's name if it is one of those `known`. Any other is reported with `fault`."""
        name = self.value(row, column)
        if name is None or name in known:
            return name
        hint = self.problems.hint(name, known)
        self.problems.add(row.place, f'{column.name} "{name}" {fault}{hint}')
        return None

    def name(self, cell: object, column: TableColumn) -> str:
        return cells.read_name(cell)

    def names(self, cell: object, column: TableColumn) -> list[str]:
        """A list, or the lines of a cell. Commas are left, since a name may hold one."""
        items = cell.splitlines() if isinstance(cell, str) else cell
        items = items if isinstance(items, list | tuple) else [items]
        return [cells.read_name(item) for item in items if item is not None]

    def choice(self, cell: object, column: TableColumn) -> str:
        word = measures.TIME_UNITS.get(str(cell).casefold(), str(cell))
        for choice in column.choices:
            if normalised(choice) == normalised(word):
                return choice
        raise CellError(f"must be one of {', '.join(column.choices)}.")

    def share(self, cell: object, column: TableColumn) -> Fraction:
        """Of a unit's stated speed. None runs at 2% of it, or at 20 times it."""
        number = self._number(cell.removesuffix("%").strip() if isinstance(cell, str) else cell)
        has_sign = str(cell).endswith("%")
        if 0 < number <= 2 and not has_sign:
            return number
        is_percent = has_sign or number >= 20 or self.table.units.get(column.name) == "%"
        if not (is_percent and 2 < number <= 1000):
            raise CellError("must be a share of the stated speed, such as 85% or 120%.")
        return number / 100

    def flag(self, cell: object, column: TableColumn) -> bool:
        """Whether a batch failed."""
        word = cells.read_name(cell).casefold()
        if word in words.PASSED or word in words.NO:
            return False
        if word in words.FAILED or word in words.YES:
            return True
        raise CellError('is neither "yes" nor "no".')

    def yes_or_no(self, cell: object, column: TableColumn) -> bool:
        word = cells.read_name(cell).casefold()
        if word not in words.YES | words.NO:
            raise CellError('is neither "yes" nor "no".')
        return word in words.YES

    def clock(self, cell: object, column: TableColumn) -> int:
        return dates.read_time_of_day(cell)

    def days(self, cell: object, column: TableColumn) -> tuple[int, ...]:
        return dates.read_days(cell)
