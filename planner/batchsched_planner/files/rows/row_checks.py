"""The reading and the checks that the rows of all tables share."""

from collections.abc import Collection, Hashable, Iterable
from fractions import Fraction
from typing import Any

from batchsched.support.errors import Problems
from batchsched_planner.files.columns import TABLES, TableColumn
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.cleaning_rows import ANY
from batchsched_planner.files.values import measures

Values = dict[str, Any]  # a row's values by column, and the row itself as "row"
BATCH_TIMES = "batch_time", "batch_time_min", "batch_time_max"
_NEED_NOT_BE_WHOLE_STEPS = (
    "time_between_failures",
    "repair_time",
    "every",
    "time_step",
    "batch_time_std",
    "time_per_piece",
    *BATCH_TIMES,  # until they are divided by the unit's efficiency
)


class RowChecker:
    """Notes every problem, and every time that the time step must divide."""

    def __init__(self, tables: dict[str, Table], problems: Problems) -> None:
        self.tables = tables
        self.problems = problems
        self.scales = Scales()
        self.times: dict[Fraction, str] = {}
        self.first_place: dict[Hashable, str] = {}
        self.unit_names: Collection[str] = ()  # of single units, and of groups of like units
        self.like_units: dict[str, list[str]] = {}  # by the name of their group

    def _reader(self, table: Table) -> Reader:
        long_tables = ("cleaning", "history")
        related = [other for name, other in self.tables.items() if name not in long_tables]
        return Reader(table, self.problems, self.scales, related)

    def _read_rows(self, name: str, table: Table | None = None) -> list[Values]:
        """Each row, read column by column as `columns.py` says."""
        table = table or self.tables[name]
        reader = self._reader(table)
        columns = [(column, must_be_whole_steps(column)) for column in TABLES[name].columns]
        rows = []
        for row in table.rows:
            values: Values = {"row": row}
            for column, in_whole_steps in columns:
                value = reader.value(row, column)
                if column.name == "release":  # What was released earlier is there from the start.
                    value = max(value or Fraction(0), Fraction(0))
                if in_whole_steps:
                    self._note_time(row, column.name, value)
                values[column.name] = value
            rows.append(values)
        return rows

    def _is_set(self, setting: str) -> bool:
        return any(setting in row.cells for row in self.tables["settings"].rows)

    def _note_time(self, row: Row, column: str, time: Any) -> None:
        """Keep a time that the time step must divide, and its place for a message."""
        if isinstance(time, Fraction) and time not in self.times:
            self.times[time] = f"{row.place}: {column} {row.cells.get(column, 0)}"

    def _check_unique(self, values: Values, what: str, kind: str, *names: str | None) -> None:
        """No two rows of one kind may have the same names."""
        if None in names:
            return
        place = values["row"].place
        first_place = self.first_place.setdefault((kind, *names), place)
        # Two rows on one line of YAML have equal places, so identity tells them apart.
        if first_place is place:
            return
        earlier_row = first_place.partition(', under "')[0].rpartition(", ")[2]
        cure = "Rename or remove one"
        if kind == "order":
            cure += ", or add a column line"
        self.problems.add(place, f"{what} is already in {earlier_row}. {cure}.")

    def _check_reference(
        self, values: Values, column: str, table: str, known: Collection[str]
    ) -> None:
        """A name must stand in another table, if that could be read. One at fault is cleared."""
        name = values[column]
        if name is not None and name not in known and self.tables[table].usable:
            fault = "has no recipe." if table == "recipes" else "is not among the units."
            hint = self.problems.hint(name, known)
            self.problems.add(values["row"].place, f'{column} "{name}" {fault}{hint}')
            values[column] = None

    def _check_unit_or_all(self, values: Values) -> None:
        """The unit becomes None where the row holds for all units."""
        name = values["unit"]
        if name in (None, ANY) or name.casefold() == "all":
            values["unit"] = name if name in self.unit_names else None
        else:
            self._check_reference(values, "unit", "units", self.unit_names)
            values["unit"] = name  # Once cleared, an unknown unit would stand for all units.

    def _for_each_like_unit(self, rows: list[Values]) -> list[Values]:
        """A row for a group of like units is repeated for each, and marked "for_the_group"."""
        repeated: list[Values] = []
        for row in rows:
            units = self.like_units.get(row["unit"], [])
            repeated += [row | {"unit": unit, "for_the_group": True} for unit in units] or [row]
        return repeated


def must_be_whole_steps(column: TableColumn) -> bool:
    return column.kind in measures.TIME_KINDS and column.name not in _NEED_NOT_BE_WHOLE_STEPS


def names_in(rows: Iterable[Values], column: str) -> dict[str, None]:
    """The distinct names in a column, in their order."""
    return dict.fromkeys(row[column] for row in rows if row[column] is not None)
