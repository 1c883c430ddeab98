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
    spellings = [{normalised(k): v for k, v in own.items()}, {name: name for name in TABLES}, usual]
    names: dict[str, str] = {}
    for spelling in spellings:
        before = set(names.values()) - {"downtime"}
        for title in (title for title in titles if title not in names):
            if (name := spelling.get(normalised(title))) is None or name in before - {IGNORE}:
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
    missing, unused = [name for name in TABLES if name not in found], []
    recipes = found["recipes"].rows if "recipes" in found else []
    products = {
        str(row.cells[c]) for row in recipes for c in ("product", "family") if c in row.cells
    }
    for title, top in tops.items():
        resembled = (name for name in missing if _resembles(top, name, products))
        meant = misspelling_of(title, missing) or next(resembled, None)
        dated = any(dates.is_date(cell) for _, cells in top for cell in cells)
        if meant := meant or "downtime" * bool(dated and _LIKE_DOWNTIME.search(title)):
            cure = settle(meant, None, title)
            problems.add(place, f'unknown table "{title}". Did you mean "{meant}"? {cure}')
        else:
            unused.append(title)
    if unused:
        warn(f"{place}: ignored the unknown table{'s' * (len(unused) > 1)} {listed(unused, 200)}.")


def _resembles(top: Sequence[Line], name: str, products: Collection[str]) -> bool:
    layout = IN_PAIRS if name == "settings" else TABLES[name]
    needed = layout._replace(columns=tuple(c for c in layout.columns if c.name in layout.required))
    if name == "downtime":  # a schedule has a start and an end as well
        has_orders = any(known_headers(cells, TABLES["orders"]) > 1 for _, cells in top)
        return not has_orders and any(known_headers(cells, layout) > 1.9 for _, cells in top)
    if name == "cleaning" and grid.resembles_cleaning(top, products):
        return True
    return any(known_headers(cells, needed) > len(needed.columns) - 0.5 for _, cells in top)


def check_columns(tables: Mapping[str, Table], units: Collection[str], problems: Problems) -> None:
    for name, table in tables.items():
        for header, cells in table.left_over.items():
            absent = [c for c in TABLES[name].known if c not in table.units]
            dated = 2 * sum(map(dates.is_date, cells)) > len(cells)
            counted = all(re.fullmatch(r"-?[\d.,]+", str(cell)) for cell in cells)
            meant = None
            if "due" in absent and cells and not _NEVER_A_DUE_DATE.search(header):
                meant = "due" if dated or counted and _LIKE_A_DUE_DATE.search(header) else None
            if "deadline" in absent and dated and _LIKE_A_DEADLINE.search(header):
                meant = meant or "deadline"
            if (
                name == "downtime"
                and dated
                and not any(dates.is_date(r.cells.get("start")) for r in table.rows)
            ):
                fault = (
                    f'"{header}" holds dates, and start does not. Put date and time in one cell.'
                )
                problems.add(table.place, fault)
            if "unit" in absent and cells and not counted and all(str(c) in units for c in cells):
                meant = "unit"
            if meant:
                question = f'there is no column "{meant}". Is "{header}" that column?'
                problems.add(table.place, f"{question} {settle(name, meant, header)}")
