"""What a table of cleaning leaves unsaid.

A gap must not pass for "no cleaning", since the search would seek it out: it would put a new
product between two allergens. The setting `unlisted_cleaning` says what a gap means.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction

from batchsched.support.errors import Problems, listed
from batchsched_planner.files.fields.quantities import InPlantUnits
from batchsched_planner.files.layout.grid import DASH, MAY_FOLLOW
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.rows.cleaning_rows import ANY
from batchsched_planner.files.rows.row_checks import Values

Unlisted = Fraction | str | None  # the setting: a time, "forbidden", or None if it is not set


def yes_may_mean_cleaning(grid: Table) -> bool:
    """Only beside nothing but "no" does "yes" plainly mean that one product may follow another."""
    changes = (cells for _, cells in grid.rows if cells.get("from") != cells.get("to"))
    words = {str(cells.get("time")).casefold() for cells in changes}
    return words - {MAY_FOLLOW, DASH} != {"forbidden"}


def settle_cells_without_a_time(
    grid: Table,
    products: Collection[str],
    unlisted: Unlisted,
    yes_is_in_doubt: bool,
    problems: Problems,
) -> Table:
    """A dash counts as empty. A "yes" allows the change, with the time of those not listed."""
    dashes = [row for row in grid.rows if row.cells.get("time") == DASH]
    if dashes and unlisted is None:
        problems.add(
            dashes[0].place,
            "a dash or n/a between two products may mean no cleaning, or that the change is not "
            'allowed. Write 0 or "forbidden" in each such cell.',
        )
    allowed = [row for row in grid.rows if row.cells.get("time") == MAY_FOLLOW]
    time = unlisted if isinstance(unlisted, Fraction) else None
    if allowed and yes_is_in_doubt and time is None:
        problems.add(
            allowed[0].place,
            '"yes" may mean that cleaning is needed, or that the change is allowed. Write a time '
            "in each such cell, or set unlisted_cleaning to the time that they all take.",
        )
    for _, cells in allowed:
        same_product = cells["from"] == cells["to"] and cells["to"] in products
        cells["time"] = InPlantUnits(0 if same_product else time or 0)
    return replace(grid, rows=[row for row in grid.rows if row.cells.get("time") != DASH])


def check_every_product_is_covered(
    entries: Sequence[Values],
    units: Sequence[Values],
    recipes: Sequence[Values],
    place: str,
    problems: Problems,
) -> None:
    """On each unit that changes products, some row must lead to each of them or away from it.

    A `*` is not enough if a product that no row names could be used to skip a cleaning. A later
    or earlier stage may do without rows, if none of its units has any.
    """
    names_of = {recipe["product"]: {recipe["product"], ANY} for recipe in recipes}
    for recipe in recipes:
        if recipe["family"] and recipe["family"] not in names_of:
            names_of[recipe["product"]].add(recipe["family"])
    named_for: dict[str | None, set[str]] = {}  # by the unit that the rows are for
    for entry in entries:
        is_a_change = entry["from"] != entry["to"] or entry["to"] not in names_of
        if is_a_change:
            named_for.setdefault(entry["unit"], set()).update((entry["from"], entry["to"]))

    cleaned = [recipe for recipe in recipes if None in named_for or recipe["unit"] in named_for]
    cleaned_products = {recipe["product"] for recipe in cleaned}
    cleaned_stages = {(recipe["product"], recipe["stage"]) for recipe in cleaned}

    def needs_rows(recipe: Values) -> bool:
        product = recipe["product"]
        return (product, recipe["stage"]) in cleaned_stages or product not in cleaned_products

    units_lacking: dict[tuple[str, ...], list[str]] = {}  # by the products that they lack
    for unit in units:
        own = [recipe for recipe in recipes if recipe["unit"] == unit["unit"]]
        held = dict.fromkeys(filter(None, [*(r["product"] for r in own), unit["last_product"]]))
        named = named_for.get(None, set()) | named_for.get(unit["unit"], set())
        if _can_be_skipped([e for e in entries if e["unit"] in (None, unit["unit"])], names_of):
            named -= {ANY}
        lacking = tuple(name for name in held if not names_of.get(name, {name, ANY}) & named)
        if lacking and len(held) > 1 and any(map(needs_rows, own)):
            units_lacking.setdefault(lacking, []).append(unit["unit"])
    for lacking, names in units_lacking.items():
        problems.add(
            place,
            f"no row gives the cleaning before or after {listed(lacking)} on {listed(names)}. "
            "Add the times, with 0 where none is needed, or set unlisted_cleaning to the time of "
            "every change that is not listed.",
        )


def _can_be_skipped(entries: Sequence[Values], names_of: dict[str, set[str]]) -> bool:
    """Whether some cleaning is from a product with no row to `*`, to one with no row from `*`."""
    to_any = {entry["from"] for entry in entries if entry["to"] == ANY}
    from_any = {entry["to"] for entry in entries if entry["from"] == ANY}
    return any(
        entry["time"] != 0
        and entry["from"] != entry["to"]
        and to_any.isdisjoint(names_of.get(entry["from"], {entry["from"], ANY}))
        and from_any.isdisjoint(names_of.get(entry["to"], {entry["to"], ANY}))
        for entry in (entries if to_any or from_any else ())
    )
