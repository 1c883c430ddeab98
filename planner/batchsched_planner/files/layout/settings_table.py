"""The settings, in whichever way a sheet lays them out. Each row of the table holds one."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from batchsched.support.errors import Problems
from batchsched_planner.files.columns import SETTINGS, Layout, layout_of
from batchsched_planner.files.layout.headers import IGNORE, OwnNames, known_headers, normalised
from batchsched_planner.files.layout.records import tidy_object
from batchsched_planner.files.layout.tables import (
    Row,
    Sheet,
    Table,
    filled_lines,
    table_from_sheet,
)

IN_PAIRS = layout_of("setting", "value")


def settings_from_sheet(sheet: Sheet, own: OwnNames, problems: Problems) -> Table:
    filled = list(filled_lines(islice(sheet.lines, 1000)))

    def header_of(layout: Layout) -> Any:
        return next((cells for _, cells in filled if known_headers(cells, layout) > 1), None)

    left_over: dict[str, list[object]] = {}

    def rows(layout: Layout) -> list[Row]:
        ignored = {header: ours for header, ours in own.items() if ours == IGNORE}
        table = table_from_sheet(sheet._replace(lines=filled), layout, ignored, problems)
        left_over.update(table.left_over)
        return table.rows

    if header_of(IN_PAIRS):
        entries = [
            (row.place, row.cells.get("setting"), row.cells.get("value")) for row in rows(IN_PAIRS)
        ]
    elif header := header_of(SETTINGS):  # side by side, with the values below
        layout = layout_of(*(str(cell) for cell in header if cell is not None), required=False)
        entries = [(row.place, *entry) for row in rows(layout) for entry in row.cells.items()]
    else:  # names beside values, under any title or header
        entries = []
        for number, cells in filled:
            name, *values = (cell for cell in cells if cell is not None)
            if values and normalised(str(values[0])) != "value":
                entries.append((f"{sheet.place}, row {number}", name, values[0]))
        if filled and not entries:
            problems.add(sheet.place, 'no settings found. Use the columns "setting" and "value".')
    table = settings_from(sheet.place, entries, problems)
    table.point_is_decimal = sheet.separator == ","
    table.day_zero, table.left_over = sheet.day_zero, left_over
    return table


def settings_from(place: str, entries: Iterable[tuple[str, Any, Any]], problems: Problems) -> Table:
    """Each entry is a setting's place, its name as the user wrote it, and its value."""
    table = Table(place)
    seen = set()
    known = {normalised(name): name for name in SETTINGS.known}
    for where, key, value in entries:
        name = known.get(normalised(str(key)))
        if name is None:
            hint = problems.hint(str(key), SETTINGS.known)
            hint = hint or f" Use one of {', '.join(SETTINGS.known)}."
            problems.add(where, f'unknown setting "{key or ""}".{hint}')
        elif name in seen:
            problems.add(where, f'the setting "{name}" is there twice. Keep one.')
        elif tidy_object(value) is not None:
            table.rows.append(Row(where, {name: tidy_object(value)}))
        seen.add(name)
    return table
