"""The table `columns`: which of our names each of the user's stands for."""

from dataclasses import dataclass, field

from batchsched.support.errors import Problems
from batchsched_planner.files.columns import TABLES, TIMED_ROWS
from batchsched_planner.files.layout.headers import IGNORE, normalised
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values.cells import as_text

THE_REST = "*"  # as a header, all that is left in a table, and as a table, all tables
LAYOUTS = TABLES | {TIMED_ROWS.name: TIMED_ROWS}
TAKE_KEEP = ("status", "allowed", "working")


@dataclass
class Declared:
    tables: dict[str, str] = field(default_factory=dict)  # a sheet's title, and our table or IGNORE
    columns: dict[str, dict[str, str]] = field(  # by our table, as `OwnNames`
        default_factory=lambda: {name: {} for name in LAYOUTS}
    )
    rest_ignored_in: set[str] = field(default_factory=set)  # our tables, and IGNORE for the sheets
    keep: dict[str, list[str]] = field(default_factory=dict)  # by our table

    @classmethod
    def from_table(cls, table: Table, problems: Problems) -> "Declared":
        declared = cls()
        for row in table.rows:
            if fault := declared._add(row):
                problems.add(row.place, fault)
        return declared

    def _add(self, row: Row) -> str | None:
        """A row with a column is about a header, and one without about a sheet. Gives any fault."""
        name, column, header = (
            as_text(row.cells.get(key, "")) for key in TABLES["columns"].known[:3]
        )
        name, column, keep = name.casefold(), normalised(column), row.cells.get("keep")
        if not name or not header:
            return "table and header must both be filled in."
        if name not in (*LAYOUTS, IGNORE, THE_REST) or (name == IGNORE and column):
            return f'there is no table "{name}".{Problems().hint(name, LAYOUTS)}'
        if keep is not None and column not in TAKE_KEEP:
            return f"keep goes only with a column {', '.join(TAKE_KEEP)}. Clear it."
        if header == THE_REST:
            if IGNORE not in (name, column):
                return f'a header "{THE_REST}" needs the column {IGNORE}.'
            self.rest_ignored_in |= {*LAYOUTS, IGNORE} if name == THE_REST else {name}
        elif name == THE_REST:
            if column != IGNORE:
                return f'a table "{THE_REST}" needs the column {IGNORE}.'
            for own in self.columns.values():
                own.setdefault(header, IGNORE)
        elif not column:
            if name == TIMED_ROWS.name:
                return "progress is a file of its own. Name one of its columns here."
            self.tables[header] = name
        else:
            known = {normalised(each): each for each in [*LAYOUTS[name].known, IGNORE]}
            if column not in known:
                cure = f"Use one of {', '.join(known.values())}."
                return f'{name} has no column "{row.cells["column"]}". {cure}'
            self.columns[name][header] = known[column]
            if keep is not None:
                values = keep if isinstance(keep, list | tuple) else as_text(keep).split(",")
                self.keep[name] = [as_text(value).strip() for value in values]
        return None

    def for_logs(self) -> dict[str, str]:
        """A log is likely to call orders and units what the plant's other tables call them."""
        ours = {normalised(name) for name in TIMED_ROWS.known} - {"line"}
        borrowed = {
            header: column
            for name in TABLES
            for header, column in self.columns[name].items()
            if column in ("order", "line", "unit", "product", "stage")
            and normalised(header) not in ours
        }
        rest = {THE_REST: IGNORE} if TIMED_ROWS.name in self.rest_ignored_in else {}
        return borrowed | self.columns[TIMED_ROWS.name] | rest
