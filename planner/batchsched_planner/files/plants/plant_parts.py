"""The sheets, files or keys of a plant, and how one of them becomes a table."""

import csv
import warnings
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from batchsched.support.errors import InputError, Problems
from batchsched_planner.files.columns import SETTINGS, TABLES, Layout, layout_of
from batchsched_planner.files.formats import text
from batchsched_planner.files.formats.inputs import recording_inputs
from batchsched_planner.files.formats.yaml_file import Record, read_yaml
from batchsched_planner.files.layout import grid
from batchsched_planner.files.layout.contents import Names
from batchsched_planner.files.layout.headers import OwnNames, normalised
from batchsched_planner.files.layout.records import table_from_records, tidy_object
from batchsched_planner.files.layout.settings_table import (
    IN_PAIRS,
    settings_from,
    settings_from_sheet,
)
from batchsched_planner.files.layout.tables import (
    HEADER_WITHIN_ROWS,
    Line,
    Sheet,
    Table,
    check_size,
    filled_lines,
    table_from_sheet,
    warn_of_hidden,
)
from batchsched_planner.model.plant import ColumnsTable

# Settings may stand in pairs of name and value, or side by side.
_ANY_SETTINGS_HEADER = layout_of(*IN_PAIRS.known, *SETTINGS.known)


class Parts:
    """The sheets, files or keys of a plant by title, each read once it is known what it is."""

    def __init__(
        self, source: Path | Mapping[str, Any], problems: Problems, exports: Collection[Path]
    ) -> None:
        """The `exports` are read on their own, also if they lie in the plant's folder."""
        self.place = "the plant" if isinstance(source, Mapping) else source.name or str(source)
        self.problems = problems
        self.format_setting = Table(self.place)  # YAML gives it outside the settings.
        place_for_columns, is_yaml = self.place, True
        self.contents: dict[str, Any]
        if isinstance(source, Mapping):
            self.contents = self._keys(source)
        elif source.is_dir():
            self.contents = self._files(source, exports)
            place_for_columns, is_yaml = str(source / "columns.csv"), False
        elif source.suffix.lower() in (".yaml", ".yml"):
            self.contents = self._keys(read_yaml(source, problems))
        elif source.suffix.lower() in (".xlsx", ".xlsm"):
            from batchsched_planner.files.formats.workbook import (
                read_sheets,  # openpyxl is slow to import
            )

            self.contents = read_sheets(source)
            place_for_columns, is_yaml = f'a sheet "columns" of {self.place}', False
        elif not source.exists():
            raise InputError(f"{source}: there is no such file or folder.")
        else:
            kinds = "a .yaml or .xlsx file, or a folder of CSV files"
            raise InputError(f"{source}: a plant is {kinds}. Save it as one of these.")
        self.columns_title = next((t for t in self.contents if normalised(t) == "columns"), None)
        self.columns_table = ColumnsTable(place_for_columns, is_yaml, self._headers_of_columns())

    def _headers_of_columns(self) -> tuple[str, ...]:
        for _, cells in self.top(self.columns_title) if self.columns_title else []:
            headers = [normalised(str(cell or "")) for cell in cells]
            if "header" in headers:
                return tuple(headers[: max(at for at, name in enumerate(headers) if name) + 1])
        return ()

    def _files(self, folder: Path, exports: Collection[Path]) -> dict[str, Path]:
        elsewhere = {path.resolve() for path in exports}
        files = [
            path
            for path in sorted(folder.iterdir())
            if path.suffix.lower() in text.SUFFIXES and not path.name.startswith((".", "~"))
            if path.resolve() not in elsewhere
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
        """The first rows of a part. One that cannot be read as rows has one without cells."""
        content = self.contents[title]
        # A glance does not make a file an input, so it gets a record of its own.
        with suppress(InputError), warnings.catch_warnings(action="ignore"), recording_inputs():
            if isinstance(content, Path):
                content = text.read_csv(content, TABLES["cleaning"], {})
            if isinstance(content, Sheet):
                top = list(islice(content.lines, HEADER_WITHIN_ROWS))
                if content is self.contents[title]:  # It may yet be read as a table.
                    self.contents[title] = content._replace(lines=chain(top, content.lines))
                return list(filled_lines(top))
        if _is_list_of_rows(content):
            return _as_lines(content[:HEADER_WITHIN_ROWS]) if content else []
        return [(1, list(content) if isinstance(content, Mapping) else [])]

    def tables(self, title: str, name: str, own: OwnNames, names: Names) -> list[Table]:
        """Read the part with this title as our table `name`. Only grids come several to a part."""
        content = self.contents[title]
        layout = TABLES[name]
        if not isinstance(content, Path | Sheet):
            return [self._from_records(content, layout, own, names)]
        try:
            if isinstance(content, Path):
                expected = _ANY_SETTINGS_HEADER if name == "settings" else layout
                content = text.read_csv(content, expected, own)
            if layout is SETTINGS:
                return [settings_from_sheet(content, own, self.problems)]
            if name == "columns":
                content = content._replace(lines=map(_split_if_pasted, filled_lines(content.lines)))
            if name == "cleaning":
                return self._cleaning_from_sheet(content, own, names)
            return [table_from_sheet(content, layout, own, self.problems)]
        except InputError as error:
            self.problems.found.extend(error.problems)
            return [Table(title, usable=False)]

    def _cleaning_from_sheet(self, sheet: Sheet, own: OwnNames, names: Names) -> list[Table]:
        """It is a grid if it lacks the headers of a list and has the same names on two sides."""
        unread = filled_lines(sheet.lines)
        lines = list(islice(unread, HEADER_WITHIN_ROWS))
        if not grid.is_list(lines, own):
            lines += unread
            check_size(sheet.place, sum(cell is not None for _, cells in lines for cell in cells))
            blocks = grid.stacked_grids(lines, names.products)
            corners = [corner for block in blocks if (corner := grid.find_grid(block))]
            if len(corners) == len(blocks):
                warn_of_hidden(
                    sheet, [number for number, _ in lines if number in sheet.hidden_rows]
                )
                return self._grids(sheet, blocks, corners, names)
            if len(blocks) > 1:
                cure = "Give each the same products across and down."
                raise InputError(f"{sheet.place}: not all of its grids can be read. {cure}")
        sheet = sheet._replace(lines=chain(lines, unread))
        return [table_from_sheet(sheet, TABLES["cleaning"], own, self.problems)]

    def _grids(
        self,
        sheet: Sheet,
        blocks: Sequence[Sequence[Line]],
        corners: Sequence[grid.Corner],
        names: Names,
    ) -> list[Table]:
        tables = []
        for lines, corner in zip(blocks, corners, strict=True):
            table = Table(sheet.place, point_is_decimal=sheet.separator == ",")
            if len(blocks) > 1:
                table.place += f", the grid from row {lines[0][0]}"
            places = [f"{sheet.place}, row {number}" for number, _ in lines]
            lines = grid.spread_merged(lines, corner, sheet.merged)
            grid.table_from_grid(table, lines, corner, places, names.units, self.problems)
            tables.append(table)
        # A unit of time that the sheet names once holds for all its grids.
        time_units = {table.units["time"] for table in tables} - {""}
        for table in tables if len(time_units) == 1 else []:
            table.units["time"] = next(iter(time_units))
        return tables

    def _from_records(self, content: Any, layout: Layout, own: OwnNames, names: Names) -> Table:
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
                return grid.table_from_grid(
                    table, lines, corner, places, names.units, self.problems
                )
        return table_from_records(place, records, layout, own, self.problems)


def _split_if_pasted(line: Line) -> Line:
    """A spreadsheet puts a whole row of the question's answer in one cell."""
    number, cells = line
    first, *others = (cell for cell in cells if cell is not None)
    if others or not isinstance(first, str):
        return line
    return number, [*next(csv.reader([" ".join(first.split())])), None]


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
    body = [[tidy_object(row.get(key)) for key in header] for row in rows]
    return list(enumerate([header, *body]))
