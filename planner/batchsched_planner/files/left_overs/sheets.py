"""Which table each sheet or file is, and what becomes of one that is left over."""

import re
from collections.abc import Mapping, Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.columns import TABLES, TIMED_ROWS
from batchsched_planner.files.layout import grid
from batchsched_planner.files.layout.headers import (
    IGNORE,
    OwnNames,
    columns_line,
    known_headers,
    misspelling_of,
    normalised,
    settle,
)
from batchsched_planner.files.layout.settings_table import IN_PAIRS
from batchsched_planner.files.layout.tables import Line, Table
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.columns import FOR_ALL_UNITS_OR_ONE
from batchsched_planner.files.left_overs.contents import Names, as_text


def table_names(
    titles: Sequence[str], own: OwnNames, place: str, problems: Problems
) -> tuple[dict[str, str], list[str]]:
    """Which table each title stands for, and the titles that stand for none."""
    usual = {normalised(also): name for name in TABLES for also in TABLES[name].other_names}
    renamed = {normalised(title): name for title, name in own.items()}
    ours = {name: name for name in TABLES}
    names: dict[str, str] = {}
    for spellings in (renamed, ours, usual):
        # A table that a nearer spelling has claimed is closed, unless it may have several sheets.
        closed = set(names.values()) - {"downtime", IGNORE}
        for title in titles:
            name = spellings.get(normalised(title))
            if title in names or name is None or name in closed:
                continue
            may_repeat = name in ("downtime", IGNORE) or spellings is renamed
            if name in names.values() and not may_repeat:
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


def table_of_one_unit(title: str, top: Sequence[Line], names: Names) -> str | None:
    """The table that a sheet such as "Changeovers Kettle B" holds for the unit in its title."""
    units = contents.units_named_in(title, names.units)
    if not units or words.AN_OLD_COPY.search(words.in_words(title)):
        return None
    rest = normalised(re.sub(r"\b(for|of|on|and)\b", "", words.A_UNIT.sub("", _less(title, units))))
    for name in FOR_ALL_UNITS_OR_ONE:
        if rest in map(normalised, [name, *TABLES[name].other_names]):
            return name
    may_be_cleaning = not rest or (
        words.LIKE_CLEANING.search(rest) and not words.NOT_A_TIME.search(words.in_words(title))
    )
    return "cleaning" if may_be_cleaning and _resembles(top, "cleaning", names) else None


def _less(title: str, units: Sequence[str]) -> str:
    """The words of a title, without those in the names of these units."""
    of_units = {word for unit in units for word in words.in_words(unit).split()}
    of_units |= {normalised(unit) for unit in units}
    return " ".join(word for word in words.in_words(title).split() if word not in of_units)


def check_sheets(
    tops: Mapping[str, Sequence[Line]],
    found: Mapping[str, Table],
    names: Names,
    place: str,
    problems: Problems,
) -> None:
    """`tops` holds the first rows of each sheet that is left over."""
    # A sheet of past work may be kept for other reasons, so is a history only if it is called so.
    missing = [name for name in TABLES if name not in (*found, "history")]
    if not ("units" in found and "crew" in found["units"].units):
        missing = [name for name in missing if name != "crews"]
    has_stages = "recipes" in found and "stage" in found["recipes"].units
    unused = []
    for title, top in tops.items():
        in_words = words.in_words(title)
        is_a_record = words.AN_OLD_COPY.search(in_words) or words.NOT_A_TIME.search(in_words)
        resembled = (name for name in missing if _resembles(top, name, names))
        meant = misspelling_of(title, missing) or next(resembled, None)
        dated = any(contents.is_date(cell) for _, cells in top for cell in cells)
        like_downtime = words.LIKE_DOWNTIME.search(in_words) or _gives_spells_of_units(top, names)
        if not meant and dated and not is_a_record and like_downtime:
            meant = "downtime"
        ignore = f"add {columns_line(IGNORE, None, title)} to the table columns."
        if meant:
            cure = settle(meant, None, title)
            problems.add(place, f'unknown table "{title}". Did you mean "{meant}"? {cure}')
        elif is_a_record:
            unused.append(title)
        elif more_of := next((name for name in found if _adds_to(title, top, name, names)), None):
            cure = "If they are to be planned with, move its rows there"
            if more_of in FOR_ALL_UNITS_OR_ONE:
                cure += f', or name it as in "{more_of} {next(iter(names.units), "Mixer")}"'
            fault = f'"{title}" looks like more of the table {more_of}.'
            problems.add(place, f"{fault} {cure}. If it is not to count, {ignore}")
        elif not has_stages and _is_a_routing(top, names):
            fault = f'"{title}" may give a product several steps, but the recipes name none.'
            cure = f'Give each recipe its step, in a column "stage", and then {ignore}'
            problems.add(place, f"{fault} {cure}")
        elif _marks_units_by_product(top, names):
            fault = f'"{title}" may say which unit can make which product.'
            cure = f"Keep only the recipes that can run, and then {ignore}"
            problems.add(place, f"{fault} {cure}")
        else:
            unused.append(title)
    if unused:
        noun = "tables" if len(unused) > 1 else "table"
        warn(f"{place}: ignored the unknown {noun} {listed(unused, 200)}.")


def _resembles(top: Sequence[Line], name: str, names: Names) -> bool:
    layout = IN_PAIRS if name == "settings" else TABLES[name]
    required = tuple(column for column in layout.columns if column.name in layout.required)
    needed = layout._replace(columns=required)
    if name == "downtime":  # A schedule has a start and an end as well.
        has_orders = any(known_headers(cells, TABLES["orders"]) > 1 for _, cells in top)
        has_orders |= any(as_text(cell) in names.orders for _, cells in top for cell in cells[:2])
        return not has_orders and any(known_headers(cells, layout) > 1.7 for _, cells in top)
    if name == "cleaning" and grid.resembles_cleaning(top, names.products):
        return True
    return any(known_headers(cells, needed) > len(needed.columns) - 0.5 for _, cells in top)


def _adds_to(title: str, top: Sequence[Line], name: str, names: Names) -> bool:
    """Whether a sheet holds further rows of a table that the plant has already."""
    if name not in (*FOR_ALL_UNITS_OR_ONE, "recipes", "orders") or not _resembles(top, name, names):
        return False
    texts = [{as_text(cell) for cell in cells} for _, cells in top]
    if name == "cleaning":  # Any report may name two products in a row.
        is_list = grid.is_list(top, {}) and any(row & set(names.products) for row in texts)
        return is_list or (grid.find_grid(top) is not None and len(top) > 2)
    if name == "recipes":
        return any(known_headers(cells, TABLES[name]) > 2.5 for _, cells in top) and not any(
            known_headers(cells, TIMED_ROWS) > 2.5 for _, cells in top
        )
    if name == "orders":  # A schedule or a report repeats the orders that are in the book.
        is_named_so = words.MORE_ORDERS.search(words.in_words(title))
        return bool(is_named_so and names.orders) and not any(
            row & set(names.orders) for row in texts
        )
    return True


def _gives_spells_of_units(top: Sequence[Line], names: Names) -> bool:
    """Whether its rows have a unit and two dates, and name no work."""
    texts = {as_text(cell) for _, cells in top for cell in cells}
    if texts & {*names.products, *names.orders}:
        return False
    spells = [
        cells
        for _, cells in top
        if sum(map(contents.is_date, cells)) == 2
        and any(as_text(cell) in names.units for cell in cells)
    ]
    return 2 * len(spells) >= len(top)


def _is_a_routing(top: Sequence[Line], names: Names) -> bool:
    """Whether it has a header such as "Step", and several rows with a product and a unit."""
    rows = [{as_text(cell) for cell in cells if cell is not None} for _, cells in top]
    routed = [row for row in rows if row & set(names.products) and row & set(names.units)]
    headers = {words.in_words(text) for row in rows if row not in routed for text in row}
    products = [product for row in routed for product in row & set(names.products)]
    is_a_schedule = any(known_headers(cells, TIMED_ROWS) > 2.5 for _, cells in top)
    has_steps = any(map(words.STEP.match, headers)) and len(set(products)) < len(products)
    return has_steps and not is_a_schedule


def _marks_units_by_product(top: Sequence[Line], names: Names) -> bool:
    """Whether it sets products against units, with a flag for each pair."""
    cells = [as_text(cell) for _, line in top for cell in line if cell is not None]
    units, products = set(cells) & set(names.units), set(cells) & set(names.products)
    others = [cell for cell in cells if cell not in units and cell not in products]
    flags = [cell for cell in others if cell.casefold() in words.YES | words.NO]
    return bool(units and products) and len(flags) > max(len(others) - len(flags), 1)
