"""Tables whose rows each name their own columns, as in YAML or in a Python mapping."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta

import numpy as np

from batchsched.support.errors import InputError, Problems
from batchsched_planner.files.columns import Layout
from batchsched_planner.files.layout.headers import OwnNames, normalised
from batchsched_planner.files.layout.tables import Row, Table, check_size, match_headers, tidy
from batchsched_planner.model import limits


def tidy_object(cell: object) -> object:
    """As `tidy`, for a cell from Python, where numpy and pandas have types of their own."""
    if isinstance(cell, np.datetime64 | np.timedelta64):
        unit = "datetime64[us]" if isinstance(cell, np.datetime64) else "timedelta64[us]"
        cell = cell.astype(unit).item()
    if type(cell).__name__ in ("NaTType", "NAType"):
        return None
    if isinstance(cell, float | np.floating) and math.isnan(cell):
        return None
    if isinstance(cell, timedelta):
        return f"PT{cell.total_seconds():.6f}S".replace(".000000", "") if cell.days >= 0 else cell
    return bool(cell) if isinstance(cell, np.bool_) else tidy(cell)


def table_from_records(
    place: str,
    records: Sequence[tuple[str, Mapping[str, object]]],
    layout: Layout,
    own: OwnNames,
    problems: Problems,
) -> Table:
    """Read rows that each name their own columns, as in YAML."""
    check_size(place, len(records))
    table = Table(place, point_is_decimal=True, comma_groups=True)
    keys = dict.fromkeys(key for _, record in records for key in record)
    spellings = {normalised(key): key for key in keys}
    if len(spellings) > limits.TABLE_COLUMNS:
        raise InputError(f"{place}: more than {limits.TABLE_COLUMNS} columns. Remove some.")
    if not records:
        return table
    matched = match_headers(spellings.values(), layout, own, table, problems)
    column_of = {key: matched.get(spellings[normalised(key)]) for key in keys}
    for row_place, record in records:
        cells = {}
        others = {}
        for key, cell in record.items():
            value = tidy_object(cell)
            if value is None:
                continue
            if column := column_of[key]:
                cells[column] = value
                continue
            header = spellings[normalised(key)]
            if header in table.left_over:
                others[header] = value
        if record:
            table.rows.append(Row(row_place, cells))
            for header, column_cells in table.left_over.items():
                column_cells.append(others.get(header))
    return table
