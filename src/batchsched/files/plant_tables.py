"""The five tables of a plant, from YAML, a workbook, a folder of CSV files or a mapping."""

from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from batchsched.files import tables
from batchsched.files.tables import Columns, Line, Row, Table, normalised, tidy
from batchsched.files.text import read_csv
from batchsched.files.yaml_file import read_yaml
from batchsched.support.errors import InputError, Problems

SETTINGS = (
    "format",
    "time_unit",
    "time_step",
    "horizon",
    "start",
    "makespan_weight",
    "unlisted_cleaning",
    "batch_time_spread",
    "due_date_noise",
    "due_date_notice",
)
COLUMNS = {
    "units": Columns(("unit",), ("release", "last_product")),
    "recipes": Columns(
        ("product", "unit", "batch_size", "batch_time"), ("batch_time_min", "batch_time_max")
    ),
    "orders": Columns(("order", "product", "size"), ("due", "release", "weight")),
    "cleaning": Columns(("from", "to", "time"), ("unit",)),
    "settings": Columns(("setting", "value"), SETTINGS),
}
REQUIRED = ("units", "recipes", "orders")


def read_tables(source: Path | Mapping[str, Any], problems: Problems) -> dict[str, Table]:
    """All five tables, empty where absent. Each row of the settings holds one setting."""
    place = "the plant" if isinstance(source, Mapping) else source.name or str(source)
    if isinstance(source, Mapping):
        found = _from_mapping(source, place, problems)
    elif source.is_dir():
        found = _from_folder(source, problems)
    elif source.suffix.lower() in (".yaml", ".yml"):
        found = _from_mapping(read_yaml(source, problems), place, problems)
    elif source.suffix.lower() in (".xlsx", ".xlsm"):
        found = _from_workbook(source, problems)
    elif not source.exists():
        raise InputError(f"{source}: there is no such file or folder.")
    else:
        raise InputError(f"{source}: a plant is a .yaml or .xlsx file, or a folder of CSV files.")

    for name in COLUMNS:
        table = found.setdefault(name, Table(place))
        if name in REQUIRED and table.usable and not table.rows:
            columns = ", ".join(COLUMNS[name].required)
            problems.add(table.place, f'no {name}. Add a table "{name}" with {columns}.')
            table.usable = False
    return found


def _from_folder(folder: Path, problems: Problems) -> dict[str, Table]:
    paths = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in (".csv", ".tsv", ".txt") and path.name[0] not in ".~"
    ]
    stems = [path.stem for path in paths]
    matched = tables.match_names(stems, COLUMNS, "table", str(folder), problems)
    found = {}
    for path in paths:
        if name := matched.get(path.stem):
            try:
                lines, separator = read_csv(path, COLUMNS[name])
                found[name] = _from_grid(name, path.name, lines, problems)
                found[name].point_is_decimal = separator == ","
            except InputError as error:
                problems.found.extend(error.problems)
                found[name] = Table(path.name, usable=False)
    return found


def _from_workbook(path: Path, problems: Problems) -> dict[str, Table]:
    from batchsched.files.workbook import read_sheets  # openpyxl is slow to import

    sheets = read_sheets(path)
    return {
        name: _from_grid(name, f'{path.name}, sheet "{title}"', sheets[title], problems)
        for title, name in tables.match_names(sheets, COLUMNS, "sheet", path.name, problems).items()
    }


def _from_grid(name: str, place: str, lines: Iterable[Line], problems: Problems) -> Table:
    if name != "settings":
        return tables.table_from_grid(place, lines, COLUMNS[name], problems)
    tidied = [(number, [tidy(cell) for cell in cells]) for number, cells in islice(lines, 1000)]
    filled = [(n, cells) for n, cells in tidied if any(cell is not None for cell in cells)]

    def header_among(names: tuple[str, ...]) -> list[object] | None:
        return next((c for _, c in filled if tables.known_headers(c, Columns(names)) > 1), None)

    if header_among(("setting", "value")):
        rows = tables.table_from_grid(place, filled, Columns(("setting", "value")), problems).rows
        entries = [(r.place, r.cells.get("setting"), r.cells.get("value")) for r in rows]
    elif header := header_among(SETTINGS):  # side by side, with the values below
        names = tuple(str(cell) for cell in header if cell is not None)
        rows = tables.table_from_grid(place, filled, Columns((), names), problems).rows
        entries = [(row.place, key, value) for row in rows for key, value in row.cells.items()]
    else:  # names beside values, under any title or header
        pairs = [(n, [cell for cell in cells if cell is not None]) for n, cells in filled]
        entries = [
            (f"{place}, row {number}", cells[0], cells[1])
            for number, cells in pairs
            if len(cells) > 1 and normalised(str(cells[1])) != "value"
        ]
        if filled and not entries:
            problems.add(place, 'no settings found. Use the columns "setting" and "value".')
    return _settings(place, entries, problems)


def _from_mapping(document: Any, place: str, problems: Problems) -> dict[str, Table]:
    if not isinstance(document, Mapping):
        raise InputError(f"{place}: holds no tables. It needs {', '.join(REQUIRED)}.")

    def place_of(holder: Any, key: str) -> str:
        line = getattr(holder, "line_of", {}).get(key)
        return f"{place}, line {line}" if line else f"{place}, settings"

    found, entries = {}, []
    names = tables.match_names(map(str, document), [*COLUMNS, *SETTINGS], "table", place, problems)
    for key, name in names.items():
        content = document[key]
        if name == "format":
            entries.append((place_of(document, key), name, content))
        elif name in SETTINGS:
            problems.add(place_of(document, key), f'"{key}" is a setting. Put it under settings.')
        elif content is None:
            continue
        elif name == "settings" and isinstance(content, Mapping):
            entries += [(place_of(content, k), k, value) for k, value in content.items()]
        elif name != "settings" and _is_list_of_rows(content):
            records = [
                (
                    f"{place}, line {row.line}" if hasattr(row, "line") else f"{name}, row {n}",
                    {str(column): cell for column, cell in row.items()},
                )
                for n, row in enumerate(content, start=1)
                if row is not None
            ]
            where = f"{place}, {name}"
            found[name] = tables.table_from_records(where, records, COLUMNS[name], problems)
        else:
            form = "name: value" if name == "settings" else "- {column: value, ...}"
            problems.add(f"{place}, {name}", f'each line must have the form "{form}".')
            found[name] = Table(place, usable=False)
    found["settings"] = _settings(place, entries, problems)
    found["settings"].point_is_decimal = True
    return found


def _is_list_of_rows(content: object) -> bool:
    return isinstance(content, list) and all(isinstance(row, Mapping | None) for row in content)


def _settings(place: str, entries: Iterable[tuple[str, Any, Any]], problems: Problems) -> Table:
    table, seen = Table(place), set()
    known = {normalised(name): name for name in SETTINGS}
    for where, key, value in entries:
        name = known.get(normalised(str(key)))
        if name is None:
            hint = problems.hint(str(key), SETTINGS) or f" Use one of {', '.join(SETTINGS)}."
            problems.add(where, f'unknown setting "{key or ""}".{hint}')
        elif name in seen:
            problems.add(where, f'the setting "{name}" is there twice. Keep one.')
        elif tidy(value) is not None:
            table.rows.append(Row(where, {name: tidy(value)}))
        seen.add(name)
    return table
