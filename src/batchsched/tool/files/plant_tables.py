"""The tables of a plant, from YAML, a workbook, a folder of CSV files or a mapping."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from batchsched.support.errors import InputError, Problems, warn
from batchsched.tool.files import grid, text
from batchsched.tool.files.columns import SETTINGS, TABLES, Layout, layout_of
from batchsched.tool.files.headers import IGNORE, OwnNames, normalised
from batchsched.tool.files.left_overs import check_sheets, table_names
from batchsched.tool.files.settings_table import IN_PAIRS, settings_from, settings_from_sheet
from batchsched.tool.files.single_table import read_table
from batchsched.tool.files.tables import (
    HEADER_WITHIN_ROWS,
    Line,
    Sheet,
    Table,
    check_size,
    filled_lines,
    table_from_records,
    table_from_sheet,
    tidy,
    warn_of_hidden,
)
from batchsched.tool.files.yaml_file import Record, read_yaml

# Settings may stand in pairs of name and value, or side by side.
_ANY_SETTINGS_HEADER = layout_of(*IN_PAIRS.known, *SETTINGS.known)


@dataclass
class _Renamings:
    """What the user's table `columns` says: which of our names each of theirs stands for."""

    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, str]] = field(  # by our name of the table
        default_factory=lambda: {name: {} for name in TABLES}
    )


def read_tables(
    source: Path | Mapping[str, Any], problems: Problems, orders: Path | None = None
) -> dict[str, Table]:
    """All tables, empty where absent. Only the cleaning table may be a grid."""
    parts = _Parts(source, problems)
    renamings = _Renamings()
    for title in parts.contents:
        if normalised(title) == "columns":
            _add_renamings(parts.table(title, "columns", {}), renamings, problems)

    names, left_over = table_names(list(parts.contents), renamings.tables, parts.place, problems)
    found: dict[str, Table] = {}
    for title, name in names.items():
        if name == "orders" and orders:
            warn(f'{parts.place}: the orders of {orders.name} take the place of "{title}".')
        elif name in found:  # Holidays and maintenance may each have a sheet.
            _join(found[name], parts.table(title, name, renamings.columns[name]), problems)
        elif name != "columns":
            found[name] = parts.table(title, name, renamings.columns[name])
    if orders:
        own_names = renamings.columns["orders"]
        found["orders"] = read_table(orders, TABLES["orders"], own_names, problems)

    hidden = {name for title, name in names.items() if parts.is_hidden(title)}
    visible = {name: table for name, table in found.items() if name not in hidden}
    check_sheets({title: parts.top(title) for title in left_over}, visible, parts.place, problems)

    found.setdefault("settings", Table(parts.place)).rows += parts.format_setting.rows
    for name in TABLES:
        found.setdefault(name, Table(parts.place))
    _check_needed_tables(found, problems)
    return found


def _check_needed_tables(tables: dict[str, Table], problems: Problems) -> None:
    needed = ["units", "recipes"]
    if not tables["demand"].rows:  # A plant with demand may begin with an empty order book.
        needed.append("orders")
    for name in needed:
        table = tables[name]
        if table.usable and not table.rows:
            cure = f'Add a table "{name}" with {", ".join(TABLES[name].required)}'
            if name == "recipes":
                cure += ", batch_size, batch_time"
            elif name == "orders":
                cure += ", or give --orders"
            problems.add(table.place, f"no {name}. {cure}.")
            table.usable = False


def _join(table: Table, more: Table, problems: Problems) -> None:
    table.rows += more.rows
    table.left_over |= more.left_over
    for column, unit in more.units.items():
        if table.units.setdefault(column, unit) != unit:
            fault = f"{column} has another unit than in {table.place}. Put units in the cells."
            problems.add(more.place, fault)


def _add_renamings(table: Table, renamings: _Renamings, problems: Problems) -> None:
    """A row with a column renames a header, and one without renames a whole table."""
    for row in table.rows:
        name, column, header = (row.cells.get(key) for key in ("table", "column", "header"))
        layout = TABLES.get(str(name).casefold())
        our_columns = layout.known if layout else []
        known = {normalised(each): each for each in [*our_columns, IGNORE]}
        if name is None or header is None:
            problems.add(row.place, "table and header must both be filled in.")
        elif not layout and (name != IGNORE or column):
            problems.add(
                row.place, f'there is no table "{name}".{problems.hint(str(name), TABLES)}'
            )
        elif column is None:
            renamings.tables[str(header)] = str(name).casefold()
        elif layout and normalised(str(column)) in known:
            renamings.columns[layout.name][str(header)] = known[normalised(str(column))]
        else:
            cure = f"Use one of {', '.join(known.values())}."
            problems.add(row.place, f'{name} has no column "{column}". {cure}')


class _Parts:
    """The sheets, files or keys of a plant by title, each read once it is known what it is."""

    def __init__(self, source: Path | Mapping[str, Any], problems: Problems) -> None:
        self.place = "the plant" if isinstance(source, Mapping) else source.name or str(source)
        self.problems = problems
        self.format_setting = Table(self.place)  # YAML gives it outside the settings.
        self.contents: dict[str, Any]
        if isinstance(source, Mapping):
            self.contents = self._keys(source)
        elif source.is_dir():
            self.contents = self._files(source)
        elif source.suffix.lower() in (".yaml", ".yml"):
            self.contents = self._keys(read_yaml(source, problems))
        elif source.suffix.lower() in (".xlsx", ".xlsm"):
            from batchsched.tool.files.workbook import read_sheets  # openpyxl is slow to import

            self.contents = read_sheets(source)
        elif not source.exists():
            raise InputError(f"{source}: there is no such file or folder.")
        else:
            kinds = "a .yaml or .xlsx file, or a folder of CSV files"
            raise InputError(f"{source}: a plant is {kinds}. Save it as one of these.")

    def _files(self, folder: Path) -> dict[str, Path]:
        files = [
            path
            for path in sorted(folder.iterdir())
            if path.suffix.lower() in text.SUFFIXES and not path.name.startswith((".", "~"))
        ]
        by_title = {path.stem: path for path in files}
        for path in files:
            if by_title[path.stem] != path and path.stem.casefold() in TABLES:
                self.problems.add(self.place, f'the table "{path.stem}" is there twice. Keep one.')
        return by_title

    def _keys(self, document: Any) -> dict[str, Any]:
        if not isinstance(document, Mapping):
            raise InputError(f"{self.place}: holds no tables. It needs units, recipes, orders.")
        settings = {normalised(name) for name in SETTINGS.known}
        contents = {}
        for key, content in document.items():
            if normalised(str(key)) == "format":
                entry = self._place_of(document, key), key, content
                self.format_setting = settings_from(self.place, [entry], self.problems)
            elif normalised(str(key)) in settings:
                cure = f'"{key}" is a setting. Put it under settings.'
                self.problems.add(self._place_of(document, key), cure)
            elif content is not None:
                contents[str(key)] = content
        return contents

    def _place_of(self, holder: object, key: str) -> str:
        line = holder.line_of.get(key) if isinstance(holder, Record) else None
        return f"{self.place}, line {line}" if line else f"{self.place}, settings"

    def is_hidden(self, title: str) -> bool:
        content = self.contents[title]
        return isinstance(content, Sheet) and content.hidden

    def top(self, title: str) -> list[Line]:
        """The first rows of a part that was not asked for, if they can be read."""
        content = self.contents[title]
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            if isinstance(content, Path):
                content = text.read_csv(content, TABLES["cleaning"], {})
            if isinstance(content, Sheet):
                return list(filled_lines(islice(content.lines, HEADER_WITHIN_ROWS)))
        return _as_lines(content[:HEADER_WITHIN_ROWS]) if _is_list_of_rows(content) else []

    def table(self, title: str, name: str, own: OwnNames) -> Table:
        """Read the part with this title as our table `name`."""
        content = self.contents[title]
        layout = TABLES[name]
        if not isinstance(content, Path | Sheet):
            return self._from_records(content, layout, own)
        try:
            if isinstance(content, Path):
                expected = _ANY_SETTINGS_HEADER if name == "settings" else layout
                content = text.read_csv(content, expected, own)
            return self._from_sheet(content, layout, own)
        except InputError as error:
            self.problems.found.extend(error.problems)
            return Table(title, usable=False)

    def _from_sheet(self, sheet: Sheet, layout: Layout, own: OwnNames) -> Table:
        if layout is SETTINGS:
            return settings_from_sheet(sheet, self.problems)
        if layout.name == "cleaning":
            return self._cleaning_from_sheet(sheet, own)
        return table_from_sheet(sheet, layout, own, self.problems)

    def _cleaning_from_sheet(self, sheet: Sheet, own: OwnNames) -> Table:
        """It is a grid if it lacks the headers of a list and has the same names on two sides."""
        unread = filled_lines(sheet.lines)
        lines = list(islice(unread, HEADER_WITHIN_ROWS))
        if not grid.is_list(lines, own):
            lines += unread
            check_size(sheet.place, sum(cell is not None for _, cells in lines for cell in cells))
            if corner := grid.find_grid(lines):
                numbers = [number for number, _ in lines]
                warn_of_hidden(sheet, [number for number in numbers if number in sheet.hidden_rows])
                table = Table(sheet.place, point_is_decimal=sheet.separator == ",")
                places = [f"{sheet.place}, row {number}" for number in numbers]
                lines = grid.spread_merged(lines, corner, sheet.merged)
                return grid.table_from_grid(table, lines, corner, places, self.problems)
        sheet = sheet._replace(lines=chain(lines, unread))
        return table_from_sheet(sheet, TABLES["cleaning"], own, self.problems)

    def _from_records(self, content: Any, layout: Layout, own: OwnNames) -> Table:
        place = f"{self.place}, {layout.name}"
        if layout is SETTINGS and isinstance(content, Mapping):
            entries = [(self._place_of(content, key), key, cell) for key, cell in content.items()]
            table = settings_from(self.place, entries, self.problems)
            table.point_is_decimal = True
            return table
        is_cleaning = layout.name == "cleaning"
        if is_cleaning and _is_nested_grid(content):
            content = [{"from": before, **times} for before, times in content.items()]
        if layout is SETTINGS or not _is_list_of_rows(content):
            form = "name: value" if layout is SETTINGS else "- {column: value, ...}"
            self.problems.add(place, f'each line must have the form "{form}".')
            return Table(self.place, usable=False)
        records = []
        for number, row in enumerate(content, start=1):
            if row is None:
                continue
            if isinstance(row, Record):
                row_place = f"{self.place}, line {row.line}"
            else:
                row_place = f"{layout.name}, row {number}"
            records.append((row_place, {str(column): cell for column, cell in row.items()}))
        if is_cleaning and not grid.is_list(_as_lines(content[:HEADER_WITHIN_ROWS]), own):
            lines = _as_lines(content)
            if corner := grid.find_grid(lines):
                places = [place, *(row_place for row_place, _ in records)]
                table = Table(place, point_is_decimal=True)
                return grid.table_from_grid(table, lines, corner, places, self.problems)
        return table_from_records(place, records, layout, own, self.problems)


def _is_list_of_rows(content: object) -> bool:
    return isinstance(content, list) and all(isinstance(row, Mapping | None) for row in content)


def _is_nested_grid(content: object) -> bool:
    """Whether it has the form {from: {to: time}}."""
    return isinstance(content, Mapping) and all(
        isinstance(row, Mapping) for row in content.values()
    )


def _as_lines(rows: list[Any]) -> list[Line]:
    """Records laid out as a sheet is, under a header that begins with "from" if they have it."""
    rows = [row for row in rows if row is not None]
    keys = dict.fromkeys(key for row in rows for key in row)
    header = sorted(keys, key=lambda key: key != "from")
    body = [[tidy(row.get(key)) for key in header] for row in rows]
    return list(enumerate([header, *body]))
