"""Sheets and columns that nothing has claimed. Where one may be what is missing, it is refused."""

import re
from collections.abc import Collection, Mapping, Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched.tool.files import dates, grid
from batchsched.tool.files.columns import TABLES
from batchsched.tool.files.headers import (
    IGNORE,
    OwnNames,
    known_headers,
    misspelling_of,
    normalised,
    settle,
)
from batchsched.tool.files.settings_table import IN_PAIRS
from batchsched.tool.files.tables import Line, Table

_NEVER_A_DUE_DATE = re.compile(
    r"creat|enter|modif|chang|updat|placed|received|receipt|order ?_?date", re.I
)
_LIKE_A_DUE_DATE = re.compile(r"\bdue|need|deliver|promis|finish|latest|termin", re.I)
_LIKE_A_DEADLINE = re.compile(r"must|dead ?line|no later|latest|hard", re.IGNORECASE)
_LIKE_DOWNTIME = re.compile(r"holiday|maintenance|shut ?down|down ?time|outage|closure", re.I)


def table_names(
    titles: Sequence[str], own: OwnNames, place: str, problems: Problems
) -> tuple[dict[str, str], list[str]]:
    """Which table each title stands for, and the titles that stand for none."""
    usual = {normalised(also): name for name in TABLES for also in TABLES[name].other_names}
    renamed = {normalised(title): name for title, name in own.items()}
    ours = {name: name for name in TABLES}
    names: dict[str, str] = {}
    for spellings in (renamed, ours, usual):
        # A table that a nearer spelling has claimed is closed. Downtime may have several sheets.
        closed = set(names.values()) - {"downtime", IGNORE}
        for title in titles:
            name = spellings.get(normalised(title))
            if title in names or name is None or name in closed:
                continue
            if name in names.values() and name not in ("downtime", IGNORE):
                cure = settle(name, None, title).replace("If so", "If this is the one")
                problems.add(
                    place, f'the table "{name}" is there twice, again as "{title}". {cure}'
                )
                name = IGNORE
            names[title] = name
    for title in own:
        if own[title] != IGNORE and normalised(title) not in map(normalised, titles):
            problems.add(
                place, f'no table "{title}", which the table columns gives for {own[title]}.'
            )
    left_over = [title for title in titles if title not in names]
    return {title: name for title, name in names.items() if name != IGNORE}, left_over


def check_sheets(
    tops: Mapping[str, Sequence[Line]], found: Mapping[str, Table], place: str, problems: Problems
) -> None:
    """`tops` holds the first rows of each sheet that is left over."""
    missing = [name for name in TABLES if name not in found]
    recipes = found["recipes"].rows if "recipes" in found else []
    products = {
        str(row.cells[column])
        for row in recipes
        for column in ("product", "family")
        if column in row.cells
    }
    unused = []
    for title, top in tops.items():
        resembled = (name for name in missing if _resembles(top, name, products))
        meant = misspelling_of(title, missing) or next(resembled, None)
        dated = any(dates.is_date(cell) for _, cells in top for cell in cells)
        if not meant and dated and _LIKE_DOWNTIME.search(title):
            meant = "downtime"
        if meant:
            cure = settle(meant, None, title)
            problems.add(place, f'unknown table "{title}". Did you mean "{meant}"? {cure}')
        else:
            unused.append(title)
    if unused:
        noun = "tables" if len(unused) > 1 else "table"
        warn(f"{place}: ignored the unknown {noun} {listed(unused, 200)}.")


def _resembles(top: Sequence[Line], name: str, products: Collection[str]) -> bool:
    layout = IN_PAIRS if name == "settings" else TABLES[name]
    required = tuple(column for column in layout.columns if column.name in layout.required)
    needed = layout._replace(columns=required)
    if name == "downtime":  # A schedule has a start and an end as well.
        has_orders = any(known_headers(cells, TABLES["orders"]) > 1 for _, cells in top)
        return not has_orders and any(known_headers(cells, layout) > 1.9 for _, cells in top)
    if name == "cleaning" and grid.resembles_cleaning(top, products):
        return True
    return any(known_headers(cells, needed) > len(needed.columns) - 0.5 for _, cells in top)


def check_columns(tables: Mapping[str, Table], units: Collection[str], problems: Problems) -> None:
    for name, table in tables.items():
        absent = [column for column in TABLES[name].known if column not in table.units]
        for header, cells in table.left_over.items():
            if name == "downtime" and _mostly_dates(cells) and not _starts_are_dates(table):
                cure = "Put date and time in one cell."
                problems.add(table.place, f'"{header}" holds dates, and start does not. {cure}')
            if meant := _likely_column(header, cells, absent, units):
                question = f'there is no column "{meant}". Is "{header}" that column?'
                problems.add(table.place, f"{question} {settle(name, meant, header)}")


def _likely_column(
    header: str, cells: Sequence[object], absent: Collection[str], units: Collection[str]
) -> str | None:
    """The absent column that one left over may be, to judge by its header and its cells."""
    if not cells:
        return None
    dated = _mostly_dates(cells)
    numeric = all(re.fullmatch(r"-?[\d.,]+", str(cell)) for cell in cells)
    if "unit" in absent and not numeric and all(str(cell) in units for cell in cells):
        return "unit"
    like_due_dates = dated or (numeric and _LIKE_A_DUE_DATE.search(header))
    if "due" in absent and like_due_dates and not _NEVER_A_DUE_DATE.search(header):
        return "due"
    if "deadline" in absent and dated and _LIKE_A_DEADLINE.search(header):
        return "deadline"
    return None


def _mostly_dates(cells: Sequence[object]) -> bool:
    return 2 * sum(map(dates.is_date, cells)) > len(cells)


def _starts_are_dates(table: Table) -> bool:
    return any(dates.is_date(row.cells.get("start")) for row in table.rows)
