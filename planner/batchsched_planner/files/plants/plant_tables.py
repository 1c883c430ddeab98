"""The tables of a plant, from YAML, a workbook, a folder of CSV files or a mapping."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.columns import FOR_ALL_UNITS_OR_ONE, TABLES
from batchsched_planner.files.declarations import row_states, sheets
from batchsched_planner.files.declarations.declared import Declared
from batchsched_planner.files.declarations.questions import Questions, is_a_description
from batchsched_planner.files.formats.single_table import read_table
from batchsched_planner.files.layout.contents import Names
from batchsched_planner.files.layout.days_and_times import join_days_and_times
from batchsched_planner.files.layout.headers import IGNORE, columns_line, known_headers, normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.layout.titles import apply_titles, check_grids
from batchsched_planner.files.plants.plant_parts import Parts
from batchsched_planner.files.values.cells import as_text, means_nothing
from batchsched_planner.model.plant import ForLogs, HeadersRead


class PlantTables(NamedTuple):
    tables: dict[str, Table]  # all of them, empty where absent
    for_logs: ForLogs
    headers_read: tuple[HeadersRead, ...]


class _Piece(NamedTuple):
    """One of our tables may stand on several sheets."""

    title: str
    name: str  # of our table
    table: Table


def read_tables(
    source: Path | Mapping[str, Any],
    problems: Problems,
    orders: Path | None = None,
    history: Path | None = None,
) -> PlantTables:
    separate = {name: path for name, path in (("orders", orders), ("history", history)) if path}
    parts = Parts(source, problems, separate.values())
    questions = Questions(parts.columns_table)
    declared = _read_declarations(parts, problems)
    pieces, names, unknown = _read_pieces(parts, declared, separate, problems)

    for title, name, table in pieces:
        join_days_and_times(table, TABLES[name])
        if name == "orders" and "order" in table.missing:
            _number_the_orders(table)
        questions.about_columns(table, TABLES[name], names, name in declared.rest_ignored_in)
        if name == "orders" and "weight" not in declared.columns[name].values():
            questions.about_weight(table)
        if name in row_states.COLUMN_OF:
            row_states.apply_states(table, name, declared, questions)
        if name == "recipes":
            _check_routing(table, title, declared, problems)
    if IGNORE not in declared.rest_ignored_in:
        lacking = {"units", "recipes"} - {piece.name for piece in pieces}
        questions.about_sheets(parts.place, unknown, sorted(lacking))
    questions.raise_if_any(problems)

    for title, name, table in pieces:
        if name in FOR_ALL_UNITS_OR_ONE:
            apply_titles(table, title, names.units, problems)
        elif name == "orders" and "order" not in table.units and table.rows:
            warn(f'{table.place}: no column "order", so the orders of each product are numbered.')
    check_grids([table for *_, table in pieces if table.grid_names is not None], problems)
    found: dict[str, Table] = {}
    for _, name, table in pieces:
        if found.setdefault(name, table) is not table:
            _join(found[name], table, problems)
    found.setdefault("settings", Table(parts.place)).rows += parts.format_setting.rows
    for name in TABLES:
        found.setdefault(name, Table(parts.place))
    _check_needed_tables(found, problems)
    read = [HeadersRead(name, table.place, table.headers) for _, name, table in pieces]
    for_logs = ForLogs(declared.for_logs(), _closed_orders(found["orders"]), parts.columns_table)
    return PlantTables(found, for_logs, tuple(each for each in read if each.columns))


def _read_declarations(parts: Parts, problems: Problems) -> Declared:
    if parts.columns_title is None:
        return Declared()
    (table,) = parts.tables(parts.columns_title, "columns", {}, Names())
    for header, cells in table.left_over.items():
        if any(cells) and not is_a_description(header):
            cure = f"Its headers are {', '.join(TABLES['columns'].known)}."
            problems.add(table.place, f'"{header}" is not known. {cure}')
    return Declared.from_table(table, problems)


def _read_pieces(
    parts: Parts, declared: Declared, separate: Mapping[str, Path], problems: Problems
) -> tuple[list[_Piece], Names, dict[str, list[object]]]:
    """With the names that they hold, and the first cells of each sheet that is not known."""
    table_of, left_over = sheets.table_names(
        list(parts.contents), declared.tables, parts.place, problems
    )
    pieces: list[_Piece] = []

    def read(title: str, name: str, names: Names) -> None:
        tables = parts.tables(title, name, declared.columns[name], names)
        pieces.extend(_Piece(title, name, table) for table in tables)

    # Units, recipes and orders come first, since their names show what grids and titles hold.
    for title, name in table_of.items():
        if name in separate:
            warn(f'{parts.place}: the rows of {separate[name].name} take the place of "{title}".')
        elif name == "history" and not _is_a_history(parts, title, declared):
            left_over.append(title)
        elif name not in (*FOR_ALL_UNITS_OR_ONE, "columns", "crews"):
            read(title, name, Names())
    for name, path in separate.items():
        pieces.append(_Piece(path.name, name, _read_export(path, name, declared, problems)))
    first = {name: table for _, name, table in reversed(pieces)}
    names = Names.in_tables(first)
    if "history" in first and (recipes := first.get("recipes")):
        recipes.missing = [name for name in recipes.missing if name != "batch_time"]
        recipes.usable |= bool(recipes.rows) and not recipes.missing

    unknown = {}
    for title in left_over:
        top = parts.top(title)
        if not parts.is_hidden(title) and (held := sheets.table_of_one_unit(title, top, names)):
            table_of[title] = held
        elif top and not sheets.is_no_part_of_the_plant(title, top):
            unknown[title] = [cell for _, cells in top for cell in cells if cell is not None]
    has_crews = "units" in first and any("crew" in row.cells for row in first["units"].rows)
    for title, name in table_of.items():
        if name in FOR_ALL_UNITS_OR_ONE or (name == "crews" and has_crews):
            read(title, name, names)
        elif name == "crews":  # It may as well be a list of people.
            cure = 'To use it, name each unit\'s crew in a column "crew".'
            warn(f'{parts.place}: ignored "{title}", since no unit has a crew. {cure}')
    return pieces, names, unknown


def _read_export(path: Path, name: str, declared: Declared, problems: Problems) -> Table:
    layout, own = TABLES[name], declared.columns[name]
    if "weight" not in own.values():  # In an export, that is usually a mass.
        layout = layout._replace(columns=tuple(c for c in layout.columns if c.name != "weight"))
    table = read_table(path, layout, own, problems)
    if name == "history" and table.usable and not table.rows:
        warn(f"{path.name}: lists no batches, so the times are those of the recipes.")
    return table


def _is_a_history(parts: Parts, title: str, declared: Declared) -> bool:
    """A sheet of that name may as well list the changes to the workbook."""
    own = declared.columns["history"]
    has_our_headers = (
        known_headers(cells, TABLES["history"], own) for _, cells in parts.top(title)
    )
    return title in declared.tables or any(has_our_headers)


def _number_the_orders(orders: Table) -> None:
    """Give them names such as "Mint 2"."""
    count: Counter[str] = Counter()
    for _, cells in orders.rows:
        product = as_text(cells.get("product", "order"))
        count[product] += 1
        cells["order"] = f"{product} {count[product]}"
    orders.missing.remove("order")
    orders.usable = not orders.missing


def _check_routing(recipes: Table, title: str, declared: Declared, problems: Problems) -> None:
    """A product's recipes are a choice of units, but a routing's rows are steps that all run."""
    if "routing" not in normalised(title):
        return
    # A sheet with a usual name needs no row in `columns`, so such a row can only be the answer.
    has_a_usual_name = normalised(title) in TABLES["recipes"].other_names
    if has_a_usual_name and normalised(title) in map(normalised, declared.tables):
        return
    rows_of = Counter(
        as_text(cells["product"])
        for _, cells in recipes.rows
        if "product" in cells and means_nothing(cells.get("stage", "-"))
    )
    if several := [product for product, count in rows_of.items() if count > 1]:
        declare = f", or add {columns_line('recipes', None, title)} to the table columns"
        problems.add(
            recipes.place,
            f"the rows of {listed(several, 3)} may be steps that all must run, or a choice of "
            'units. If they are steps, number them in a column "stage". If they are a choice, '
            f'call the table "recipes"{declare * has_a_usual_name}.',
        )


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


def _closed_orders(order_book: Table) -> dict[str, str]:
    """The product of each, by its number and by its line. It is empty if the lines differ."""
    products: dict[str, str] = {}
    for _, cells in order_book.left_out:
        number, product = as_text(cells.get("order")), as_text(cells.get("product"))
        products[number] = product if products.get(number, product) == product else ""
        if "line" in cells:
            products[f"{number}/{as_text(cells['line'])}"] = product
    return products
