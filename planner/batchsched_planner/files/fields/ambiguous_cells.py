"""Cells that can be read in two ways: each is settled aloud, or refused."""

from collections.abc import Collection

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.layout.headers import columns_line
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values.measures import SIZE_UNITS, size_unit, split_cell


def _texts(orders: Table, column: str) -> list[str]:
    return [str(row.cells[column]) for row in orders.rows if column in row.cells]


def settle_units_of_measure(
    orders: Table, units: Collection[str], scales: Scales, problems: Problems
) -> None:
    """In an export, "unit" may be the unit of measure."""
    if all(name.casefold() in SIZE_UNITS and name not in units for name in _texts(orders, "unit")):
        for row in orders.rows:
            if "unit" in row.cells:
                row.cells.setdefault("size_unit", row.cells.pop("unit"))
    named = dict.fromkeys(_texts(orders, "size_unit"))
    if len({size_unit(name.casefold()) for name in named}) > 1 and not scales.size_unit:
        cure = "Set size_unit to the unit of their batch sizes and rates."
        problems.add(
            orders.place, f"sizes are in {listed(named)}, and the recipes name no unit. {cure}"
        )
        return
    if named and not scales.size_unit:
        warn(
            f"{orders.place}: ignored the column that holds {listed(named)}, since the recipes "
            "name no unit. Sizes are not converted."
        )
        return
    for _, cells in orders.rows:
        if "size" not in cells or "size_unit" not in cells:
            continue
        size = f"{cells['size']:.12f}" if isinstance(cells["size"], float) else cells["size"]
        if not split_cell(size)[0].unit:
            cells["size"] = f"{size} {cells['size_unit']}"


def settle_lines(orders: Table, units: Collection[str], problems: Problems) -> None:
    """In an export, "line" may be the production line."""
    lines = set(_texts(orders, "line"))
    if not orders.line_is_vague or _texts(orders, "unit") or not lines & set(units):
        return
    names = _texts(orders, "order")
    names_repeat = len(set(names)) < len(names)
    if not all(line.isdigit() for line in lines):
        warn(f"{orders.place}: the column line holds units, so each order is bound to its unit.")
        for _, cells in orders.rows:
            if "line" in cells:
                cells["unit"] = cells["line"]
                if not names_repeat:  # Otherwise the line is needed to tell orders apart.
                    del cells["line"]
    elif not names_repeat:
        either = " or ".join(columns_line("orders", column, "line") for column in ("unit", "line"))
        fault = "the column line may hold units, or the numbers of an order's lines."
        problems.add(orders.place, f"{fault} Add {either} to the table columns.")


def check_sizes(scales: Scales, problems: Problems) -> None:
    """A size without a unit is in that of the others, if there is no doubt which."""
    if not scales.size_unit or scales.size_unit_is_set:
        return
    units_in = {
        column: {size_unit(unit) for unit in first_places if unit}
        for column, first_places in scales.sizes_in.items()
    }
    several_units = len(set().union(*units_in.values())) > 1
    recipes_name_a_unit = bool(units_in.get("batch_size") or units_in.get("rate"))
    is_base_unit = size_unit(scales.size_unit).factor == 1  # A bare 1000 may be kg, but hardly t.
    for column, first_places in scales.sizes_in.items():
        if "" not in first_places:
            continue
        place = first_places[""]
        if is_base_unit:
            in_doubt = several_units and not recipes_name_a_unit
        else:
            in_doubt = several_units or bool(units_in[column])
        if in_doubt:
            named = dict.fromkeys(
                unit for units in scales.sizes_in.values() for unit in units if unit
            )
            fault = f"{column} has no unit, and other sizes are in {listed(named)}."
            problems.add(place, f"{fault} Add one, to the cell or the header.")
        else:
            warn(f"{place}: {column} has no unit, so it is read in {scales.size_unit}.")
