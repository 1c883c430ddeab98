"""A site's list or grid of cleaning times, cut down to what concerns this plant."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from batchsched.support.errors import Problems, closest, listed, warn
from batchsched_planner.files.layout.grid import is_struck_out
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.name_lists import numbers_in
from batchsched_planner.files.values.cells import as_text, means_nothing

ANY = "*"
_CLEAN = re.compile(r"\(?(clean(ed)?|washed|empty|nothing|none|no product|cip|idle)\)?", re.I)


def says_clean(last_product: str | None, products: Collection[str], cleaning: Table) -> bool:
    """Whether a unit's last product is a word for none, and not a name that the plant uses."""
    if last_product is None or last_product in products:
        return False
    is_such_a_word = _CLEAN.fullmatch(last_product) or means_nothing(last_product)
    return bool(is_such_a_word) and all(_pair(row)[0] != last_product for row in cleaning.rows)


def _pair(row: Row) -> tuple[str, str]:
    return as_text(row.cells.get("from", "")), as_text(row.cells.get("to", ""))


def for_this_plant(
    table: Table,
    recipes: Sequence[Mapping[str, Any]],
    from_names: Collection[str],
    to_names: Collection[str],
    problems: Problems,
) -> Table:
    """Leave out the rows of products that have no recipe here, unless they look misspelt."""
    pairs = dict.fromkeys(map(_pair, table.rows))
    names = dict.fromkeys(name for pair in pairs for name in pair if name)
    foreign = [name for name in names if name not in from_names]
    if foreign and len(foreign) == len(names):
        problems.add(table.place, f"none of {listed(foreign)} has a recipe. Match the names.")
        return replace(table, rows=[])
    misspelt: set[str] = set()
    if table.grid_names is None:
        misspelt = _misspelt_in_list(pairs, set(foreign), to_names)
    else:
        _check_grid_names(table, recipes, foreign, problems)
    if left_out := [name for name in foreign if name not in misspelt]:
        warn(f"{table.place}: left out {listed(left_out)}, with no recipe here.")

    def is_kept(row: Row) -> bool:
        before, after = _pair(row)
        if before == after and is_struck_out(row.cells.get("time")):
            return False
        if not before or not after or before in misspelt or after in misspelt:
            return True  # The error for it names its row.
        return before in from_names and after in to_names

    return replace(table, rows=list(filter(is_kept, table.rows)))


def _misspelt_in_list(
    pairs: Collection[tuple[str, str]], foreign: set[str], known: Collection[str]
) -> set[str]:
    """A name is a slip if it is close to a known one, and its row is missing under that one."""
    twins = {name: closest(name, known, 0.75) for name in foreign}
    mentioned = {name for pair in pairs for name in pair}
    misspelt = set()
    for before, after in pairs:
        for name, other in ((before, after), (after, before)):
            twin = twins.get(name)
            if twin is None or (twin in mentioned and numbers_in(twin) != numbers_in(name)):
                continue  # "White 500" and "White 750" are two products.
            corrected = (twin, other) if name == before else (other, twin)
            if other != twin and other in known and corrected not in pairs:
                misspelt.add(name)
    return misspelt


def _check_grid_names(
    grid: Table, recipes: Sequence[Mapping[str, Any]], foreign: Sequence[str], problems: Problems
) -> None:
    covered = grid.grid_names or set()
    absent = dict.fromkeys(
        recipe["product"]
        for recipe in recipes
        if recipe["product"] and not {recipe["product"], recipe["family"], ANY} & covered
    )
    for name in foreign:
        if meant := closest(name, absent, cutoff=0.8):
            problems.add(grid.place, f'"{name}" has no recipe. Did you mean "{meant}"?')
