"""The tables of a plant, from YAML, a workbook, a folder of CSV files or a mapping."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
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
from batchsched.tool.files.yaml_file import read_yaml


def read_tables(
    source: Path | Mapping[str, Any], problems: Problems, orders: Path | None = None
) -> dict[str, Table]:
    """All tables, empty where absent. Only the cleaning table may be a grid."""
    parts = _Parts(source, problems)
    own: dict[str, dict[str, str]] = {name: {} for name in [*TABLES, ""]}  # "" names the tables
    for title in (title for title in parts.contents if normalised(title) == "columns"):
        _read_own_names(parts.table(title, "columns", {}), own, problems)

    names, left_over = table_names(list(parts.contents), own[""], parts.place, problems)
    found: dict[str, Table] = {}
    for title, name in names.items():
        if name == "orders" and orders:
            warn(f'{parts.place}: the orders of {orders.name} take the place of "{title}".')
        elif name in found:  # holidays and maintenance may each have a sheet
            _join(found[name], parts.table(title, name, own[name]), problems)
        elif name != "columns":
            found[name] = parts.table(title, name, own[name])
    if orders:
        found["orders"] = read_table(orders, TABLES["orders"], own["orders"], problems)
    hidden = {names[t] for t in names if getattr(parts.contents[t], "hidden", False)}
    shown = {name: table for name, table in found.items() if name not in hidden}
    check_sheets({title: parts.top(title) for title in left_over}, shown, parts.place, problems)
    found.setdefault("settings", Table(parts.place)).rows += parts.format.rows

    needed = ["units", "recipes", *["orders"] * (not found.get("demand", Table("")).rows)]
    for name, layout in TABLES.items():
        table = found.setdefault(name, Table(parts.place))
        if name in needed and table.usable and not table.rows:
            cure = f'Add a table "{name}" with {", ".join(layout.required)}'
            cure += {"recipes": ", batch_size, batch_time", "orders": ", or give --orders"}.get(
                name, ""
            )
            problems.add(table.place, f"no {name}. {cure}.")
            table.usable = False
    return found


def _join(table: Table, more: Table, problems: Problems) -> None:
    table.rows += more.rows
    table.left_over |= more.left_over
    for column, unit in more.units.items():
        if table.units.setdefault(column, unit) != unit:
            fault = f"{column} has another unit than in {table.place}. Put units in the cells."
            problems.add(more.place, fault)


def _read_own_names(table: Table, own: dict[str, dict[str, str]], problems: Problems) -> None:
    for row in table.rows:
        name, column, header = (row.cells.get(key) for key in TABLES["columns"].known)
        layout = TABLES.get(str(name).casefold())
        known = {normalised(each): each for each in [*(layout.known if layout else ()), IGNORE]}
        if name is None or header is None:
            problems.add(row.place, "table and header must both be filled in.")
        elif not layout and (name != IGNORE or column):
            problems.add(
                row.place, f'there is no table "{name}".{problems.hint(str(name), TABLES)}'
            )
        elif column is None:
            own[""][str(header)] = str(name).casefold()
        elif layout and normalised(str(column)) in known:
            own[layout.name][str(header)] = known[normalised(str(column))]
        else:
            cure = f"Use one of {', '.join(known.values())}."
            problems.add(row.place, f'{name} has no column "{column}". {cure}')


class _Parts:
    """The sheets, files or keys of a plant by title, each read once it is known what it is."""

    def __init__(self, source: Path | Mapping[str, Any], problems: Problems) -> None:
        self.place = "the plant" if isinstance(source, Mapping) else source.name or str(source)
        self.problems, self.format = problems, Table(self.place)
        self.contents: dict[str, Any]
        if isinstance(source, Mapping):
            self.contents = self._keys(source)
        elif source.is_dir():
            files = [p for p in sorted(source.iterdir()) if p.suffix.lower() in text.SUFFIXES]
            files = [path for path in files if path.name[0] not in ".~"]
            self.contents = {path.stem: path for path in files}
            for path in (path for path in files if self.contents[path.stem] != path):
                if path.stem.casefold() in TABLES:
                    problems.add(self.place, f'the table "{path.stem}" is there twice. Keep one.')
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

    def _keys(self, document: Any) -> dict[str, Any]:
        if not isinstance(document, Mapping):
            raise InputError(f"{self.place}: holds no tables. It needs units, recipes, orders.")
        contents, settings = {}, {normalised(name) for name in SETTINGS.known}
        for key, content in document.items():
            if normalised(str(key)) == "format":
                entry = self._place_of(document, key), key, content
                self.format = settings_from(self.place, [entry], self.problems)
            elif normalised(str(key)) in settings:
                cure = f'"{key}" is a setting. Put it under settings.'
                self.problems.add(self._place_of(document, key), cure)
            elif content is not None:
                contents[str(key)] = content
        return contents

    def _place_of(self, holder: Any, key: str) -> str:
        line = getattr(holder, "line_of", {}).get(key)
        return f"{self.place}, line {line}" if line else f"{self.place}, settings"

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
        content, layout = self.contents[title], TABLES[name]
        if not isinstance(content, Path | Sheet):
            return self._from_records(content, layout, own)
        try:
            if isinstance(content, Path):
                both = layout_of(*IN_PAIRS.known, *SETTINGS.known)
                content = text.read_csv(content, both if name == "settings" else layout, own)
            return self._from_sheet(content, layout, own)
        except InputError as error:
            self.problems.found.extend(error.problems)
            return Table(title, usable=False)

    def _from_sheet(self, sheet: Sheet, layout: Layout, own: OwnNames) -> Table:
        if layout is SETTINGS:
            return settings_from_sheet(sheet, self.problems)
        if layout.name == "cleaning":
            lines = filled_lines(sheet.lines)
            top = list(islice(lines, HEADER_WITHIN_ROWS))
            if not grid.is_list(top, own):
                top += lines
                check_size(sheet.place, sum(cell is not None for _, cells in top for cell in cells))
                if corner := grid.find_grid(top):
                    warn_of_hidden(sheet, [n for n, _ in top if n in sheet.hidden_rows])
                    table = Table(sheet.place, point_is_decimal=sheet.separator == ",")
                    places = [f"{sheet.place}, row {number}" for number, _ in top]
                    top = grid.spread_merged(top, corner, sheet.merged)
                    return grid.table_from_grid(table, top, corner, places, self.problems)
            sheet = sheet._replace(lines=chain(top, lines))
        return table_from_sheet(sheet, layout, own, self.problems)

    def _from_records(self, content: Any, layout: Layout, own: OwnNames) -> Table:
        place = f"{self.place}, {layout.name}"
        if layout is SETTINGS and isinstance(content, Mapping):
            entries = [(self._place_of(content, key), key, cell) for key, cell in content.items()]
            table = settings_from(self.place, entries, self.problems)
            table.point_is_decimal = True
            return table
        if layout.name == "cleaning" and isinstance(content, Mapping):  # a grid: from: {to: time}
            rows = content.items()
            content = [{"from": k, **row} if isinstance(row, Mapping) else 0 for k, row in rows]
        if layout is SETTINGS or not _is_list_of_rows(content):
            form = "name: value" if layout is SETTINGS else "- {column: value, ...}"
            self.problems.add(place, f'each line must have the form "{form}".')
            return Table(self.place, usable=False)
        records = [
            (
                f"{self.place}, line {row.line}"
                if hasattr(row, "line")
                else f"{layout.name}, row {n}",
                {str(column): cell for column, cell in row.items()},
            )
            for n, row in enumerate(content, start=1)
            if row is not None
        ]
        if layout.name == "cleaning" and not grid.is_list(
            _as_lines(content[:HEADER_WITHIN_ROWS]), own
        ):
            lines = _as_lines(content)
            if corner := grid.find_grid(lines):
                places = [place, *(where for where, _ in records)]
                table = Table(place, point_is_decimal=True)
                return grid.table_from_grid(table, lines, corner, places, self.problems)
        return table_from_records(place, records, layout, own, self.problems)


def _is_list_of_rows(content: object) -> bool:
    return isinstance(content, list) and all(isinstance(row, Mapping | None) for row in content)


def _as_lines(rows: list[Any]) -> list[Line]:
    rows = [row for row in rows if row is not None]
    keys = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: key != "from")
    return list(enumerate([keys, *([tidy(row.get(key)) for key in keys] for row in rows)]))
