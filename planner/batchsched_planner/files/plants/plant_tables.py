"""The tables of a plant, from YAML, a workbook, a folder of CSV files or a mapping."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from batchsched.support.errors import Problems, warn
from batchsched_planner.files.columns import STAGED_ROWS, TABLES, TIMED_ROWS
from batchsched_planner.files.formats.single_table import read_table
from batchsched_planner.files.layout.headers import IGNORE, columns_line, known_headers, normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.left_overs.columns import FOR_ALL_UNITS_OR_ONE, settle_columns
from batchsched_planner.files.left_overs.contents import Names, as_text
from batchsched_planner.files.left_overs.sheets import check_sheets, table_names, table_of_one_unit
from batchsched_planner.files.left_overs.steps import find_stages, settle_steps
from batchsched_planner.files.left_overs.titles import apply_titles, refuse_unknown_title
from batchsched_planner.files.plants.plant_parts import Parts

_RENAMEABLE = TABLES | {STAGED_ROWS.name: STAGED_ROWS}


class PlantTables(NamedTuple):
    tables: dict[str, Table]  # all of them, empty where absent
    log_headers: dict[str, str]  # the user's own headers that a log of progress may use


@dataclass
class _Renamings:
    """What the user's table `columns` says: which of our names each of theirs stands for."""

    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, str]] = field(  # by our name of the table
        default_factory=lambda: {name: {} for name in _RENAMEABLE}
    )


def read_tables(
    source: Path | Mapping[str, Any],
    problems: Problems,
    orders: Path | None = None,
    history: Path | None = None,
) -> PlantTables:
    parts = Parts(source, problems)
    renamings = _read_renamings(parts, problems)
    table_of, left_over = table_names(list(parts.contents), renamings.tables, parts.place, problems)
    pieces: list[tuple[str, str, Table]] = []  # each with its part's title and our table's name

    def read(title: str, name: str, names: Names) -> None:
        tables = parts.tables(title, name, renamings.columns[name], names)
        pieces.extend((title, name, table) for table in tables)

    # Units, recipes and orders come first, since their names show what the others hold.
    separate = {name: path for name, path in (("orders", orders), ("history", history)) if path}
    for title, name in table_of.items():
        if name in separate:
            warn(f'{parts.place}: the rows of {separate[name].name} take the place of "{title}".')
        elif name == "history" and not _is_a_history(parts, title, renamings, problems):
            warn(
                f'{parts.place}: ignored "{title}". To be read as past batches, it needs the '
                "columns product and time, or product, start and end."
            )
        elif name not in (*FOR_ALL_UNITS_OR_ONE, "columns", "crews"):
            read(title, name, Names())
    for name, path in separate.items():
        table = read_table(path, TABLES[name], renamings.columns[name], problems)
        pieces.append((path.name, name, table))
        if name == "history" and table.usable and not table.rows:
            warn(f"{path.name}: lists no batches, so the times are those of the recipes.")
    first_pieces = {name: table for _, name, table in reversed(pieces)}
    names = Names.in_tables(first_pieces)
    if "history" in first_pieces and (recipes := first_pieces.get("recipes")):
        recipes.missing = [name for name in recipes.missing if name != "batch_time"]
        recipes.usable |= bool(recipes.rows) and not recipes.missing

    tops = {title: parts.top(title) for title in left_over}
    for title in left_over:
        if not parts.is_hidden(title) and (held := table_of_one_unit(title, tops[title], names)):
            table_of[title] = held
            del tops[title]
    for title, name in table_of.items():
        if name in FOR_ALL_UNITS_OR_ONE or name == "crews" and _has_crews(first_pieces):
            read(title, name, names)
        elif name == "crews":  # It may as well be a list of people.
            cure = 'To use it, name each unit\'s crew in a column "crew".'
            warn(f'{parts.place}: ignored "{title}", since no unit has a crew. {cure}')

    _settle_stages(pieces, first_pieces.get("units"), problems)
    found: dict[str, Table] = {}
    for title, name, table in pieces:
        settle_columns(table, TABLES[name], names, problems)
        if name in FOR_ALL_UNITS_OR_ONE:
            apply_titles(table, title, names.units, problems)
    _check_grids([table for *_, table in pieces if table.grid_names is not None], problems)
    for _, name, table in pieces:
        if found.setdefault(name, table) is not table:
            _join(found[name], table, problems)

    hidden = {name for title, name in table_of.items() if parts.is_hidden(title)}
    visible = {name: table for name, table in found.items() if name not in hidden}
    if orders:  # Other order books may lie beside the one that was asked for.
        names = names._replace(orders=())
    check_sheets(tops, visible, names, parts.place, problems)

    found.setdefault("settings", Table(parts.place)).rows += parts.format_setting.rows
    for name in TABLES:
        found.setdefault(name, Table(parts.place))
    _check_needed_tables(found, problems)
    return PlantTables(found, _log_headers(renamings))


def _settle_stages(
    pieces: list[tuple[str, str, Table]], units: Table | None, problems: Problems
) -> None:
    stages: set[str] = set()
    for _, name, table in pieces:
        if name == "recipes":
            settle_steps(table, units, problems)
            stages |= {as_text(row.cells["stage"]) for row in table.rows if "stage" in row.cells}
    for _, name, table in pieces:
        if name == "history" and stages:
            find_stages(table, stages)
        elif name == "history" and "stage" in table.units:
            warn(f"{table.place}: ignored the stages, since no recipe has one.")


def _has_crews(tables: Mapping[str, Table]) -> bool:
    return "units" in tables and any("crew" in row.cells for row in tables["units"].rows)


def _read_renamings(parts: Parts, problems: Problems) -> _Renamings:
    renamings = _Renamings()
    for title in parts.contents:
        if normalised(title) == "columns":
            (table,) = parts.tables(title, "columns", {}, Names())
            settle_columns(table, TABLES["columns"], Names(), problems)
            _add_renamings(table, renamings, problems)
    return renamings


def _is_a_history(parts: Parts, title: str, renamings: _Renamings, problems: Problems) -> bool:
    """A sheet of that name may as well list the changes to the workbook, or past orders."""
    own, layout = renamings.columns["history"], TABLES["history"]
    content = parts.contents[title]
    if own or title in renamings.tables or (isinstance(content, list) and not content):
        return True

    def has(*names: str) -> bool:
        some = layout._replace(columns=tuple(c for c in layout.columns if c.name in names))
        return any(known_headers(cells, some) > len(names) - 0.5 for _, cells in top)

    top = parts.top(title)
    has_product, has_times = has("product"), has("time") or has("start", "end")
    if has_product != has_times:  # To ignore past batches would understate the risk.
        lacking = "time" if has_product else "product"
        problems.add(
            parts.place,
            f'"{title}" has no column "{lacking}". If it lists past batches, name that column in '
            f"the table columns. If not, add {columns_line(IGNORE, None, title)} to that table.",
        )
    return has_product and has_times


def _log_headers(renamings: _Renamings) -> dict[str, str]:
    """A log is likely to call orders and units what the plant's other tables call them."""
    ours = {normalised(name) for name in TIMED_ROWS.known} - {"line"}
    borrowed = {
        header: column
        for name in TABLES
        for header, column in renamings.columns[name].items()
        if column in ("order", "line", "unit", "product", "stage")
        and normalised(header) not in ours
    }
    return borrowed | renamings.columns[TIMED_ROWS.name]


def _check_grids(grids: list[Table], problems: Problems) -> None:
    """Of several grids, just one may be for all units."""
    units_of = [{row.cells.get("unit") for row in grid.rows} for grid in grids]
    for_all = [grid for grid, units in zip(grids, units_of, strict=True) if None in units]
    for grid in for_all[1:]:
        cure = "Write its unit in its corner, spelt as in the table units."
        problems.add(grid.place, f"a second grid that names no unit. {cure}")
        grid.rows = []
    for grid in for_all if len(for_all) < len(grids) else []:
        refuse_unknown_title(grid, problems)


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
    table.left_out += more.left_out
    table.usable &= more.usable
    if table.grid_names is not None and more.grid_names is not None:
        table.grid_names |= more.grid_names
    elif more.grid_names is not None:  # The names of a list are checked as those of a grid are.
        table.grid_names = more.grid_names
    for column, unit in more.units.items():
        if table.units.setdefault(column, unit) != unit:
            fault = f"{column} has another unit than in {table.place}. Put units in the cells."
            problems.add(more.place, fault)


def _add_renamings(table: Table, renamings: _Renamings, problems: Problems) -> None:
    """A row with a column renames a header, and one without renames a whole table."""
    for row in table.rows:
        name, column, header = (row.cells.get(key) for key in ("table", "column", "header"))
        layout = _RENAMEABLE.get(str(name).casefold())
        our_columns = layout.known if layout else []
        known = {normalised(each): each for each in [*our_columns, IGNORE]}
        if name is None or header is None:
            problems.add(row.place, "table and header must both be filled in.")
        elif not layout and (name != IGNORE or column):
            problems.add(
                row.place, f'there is no table "{name}".{problems.hint(str(name), TABLES)}'
            )
        elif column is None and layout is STAGED_ROWS:
            problems.add(row.place, "progress is a file of its own. Name one of its columns here.")
        elif column is None:
            renamings.tables[str(header)] = str(name).casefold()
        elif layout and normalised(str(column)) in known:
            renamings.columns[layout.name][str(header)] = known[normalised(str(column))]
        else:
            cure = f"Use one of {', '.join(known.values())}."
            problems.add(row.place, f'{name} has no column "{column}". {cure}')
