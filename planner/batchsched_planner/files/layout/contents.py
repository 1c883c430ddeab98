"""What the cells of a column hold: names of the plant, numbers, dates or times of day."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import dates
from batchsched_planner.files.values.cells import CellError, as_text

_SAMPLED_CELLS = 200  # enough to tell what a column holds


class Names(NamedTuple):
    """What a plant's tables name, before they are checked. Families count as products."""

    units: Collection[str] = ()
    products: Collection[str] = ()

    @classmethod
    def in_tables(cls, tables: Mapping[str, Table]) -> "Names":
        def column(table: str, name: str) -> dict[str, None]:
            rows = tables[table].rows if table in tables else []
            return dict.fromkeys(as_text(row.cells[name]) for row in rows if name in row.cells)

        products = column("recipes", "product") or column("orders", "product")
        units = column("units", "unit") or column("recipes", "unit")
        for _, cells in tables["units"].rows if "units" in tables else []:
            if re.fullmatch(r"[2-9]|\d{2,3}", count := as_text(cells.get("count"))):
                units |= dict.fromkeys(like_units(as_text(cells.get("unit")), int(count)))
        return cls(units, products | column("recipes", "family"))


def like_units(name: str, count: int) -> list[str]:
    return [f"{name} {number}" for number in range(1, count + 1)]


def sample(cells: Iterable[object]) -> list[object]:
    """Filled cells from all over the column."""
    filled = [cell for cell in cells if cell is not None]
    return filled[:: len(filled) // _SAMPLED_CELLS + 1]


def mostly(test: Callable[[object], object], cells: Sequence[object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def is_number(cell: object) -> bool:
    return bool(re.fullmatch(r"-?\d[\d.,' ]*", as_text(cell)))


def is_time_of_day(cell: object) -> bool:
    with suppress(CellError):
        return not is_number(cell) and dates.read_time_of_day(cell) >= 0
    return False
