"""Cells that can be read in two ways: each is settled aloud, or refused."""

from collections.abc import Collection

from batchsched.support.errors import Problems, listed, warn
from batchsched.tool.files.headers import columns_line
from batchsched.tool.files.measures import SIZE_UNITS, split_cell
from batchsched.tool.files.reader import Scales
from batchsched.tool.files.tables import Table


def _texts(orders: Table, column: str) -> list[str]:
    return [str(row.cells[column]) for row in orders.rows if column in row.cells]


def settle_units_of_measure(orders: Table, units: Collection[str], scales: Scales) -> None:
    """In an export, "unit" may be the unit of measure."""
    if all(name.casefold() in SIZE_UNITS and name not in units for name in _texts(orders, "unit")):
        for row in (row for row in orders.rows if "unit" in row.cells):
            row.cells.setdefault("size_unit", row.cells.pop("unit"))
    if (named := dict.fromkeys(_texts(orders, "size_unit"))) and not scales.size_unit:
        warn(
            f"{orders.place}: ignored the column that holds {listed(named)}, since the recipes "
            "name no unit. Sizes are not converted."
        )
        return
    for cells in (row.cells for row in orders.rows if {"size", "size_unit"} <= set(row.cells)):
        size = f"{cells['size']:.12f}" if isinstance(cells["size"], float) else cells["size"]
        if not split_cell(size)[0][1]:
            cells["size"] = f"{size} {cells['size_unit']}"


def settle_lines(orders: Table, units: Collection[str], problems: Problems) -> None:
    """In an export, "line" may be the production line."""
    lines, names = set(_texts(orders, "line")), _texts(orders, "order")
    if not orders.line_is_vague or _texts(orders, "unit") or not lines & set(units):
        return
    repeats = len(set(names)) < len(names)
    if not all(line.isdigit() for line in lines):
        warn(f"{orders.place}: the column line holds units, so each order is bound to its unit.")
        for cells in (row.cells for row in orders.rows if "line" in row.cells):
            cells["unit"] = cells["line"] if repeats else cells.pop("line")
    elif not repeats:
        either = " or ".join(columns_line("orders", column, "line") for column in ("unit", "line"))
        fault = "the column line may hold units, or the numbers of an order's lines."
        problems.add(orders.place, f"{fault} Add {either} to the table columns.")


def check_sizes(scales: Scales, problems: Problems) -> None:
    """A size without a unit is in that of the others, if there is no doubt which."""
    meanings = {
        column: {SIZE_UNITS[unit] for unit in seen if unit}
        for column, seen in scales.sizes_in.items()
    }
    several = len(set().union(*meanings.values())) > 1
    for column, seen in scales.sizes_in.items():
        if "" not in seen or not scales.size_unit:
            continue
        usual = SIZE_UNITS[scales.size_unit][1] == 1  # a bare 1000 may be kg, but hardly t
        by_recipes = meanings.get("batch_size") or meanings.get("rate")
        if several and not (usual and by_recipes) or meanings[column] and not usual:
            named = dict.fromkeys(u for each in scales.sizes_in.values() for u in each if u)
            fault = f"{column} has no unit, and other sizes are in {listed(named)}."
            problems.add(seen[""], f"{fault} Add one, to the cell or the header.")
        else:
            warn(f"{seen['']}: {column} has no unit, so it is read in {scales.size_unit}.")
