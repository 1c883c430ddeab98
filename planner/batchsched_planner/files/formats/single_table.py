"""A file that holds one table: an order book, a schedule or progress."""

from itertools import chain, islice
from pathlib import Path

from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched_planner.files.columns import Layout
from batchsched_planner.files.formats import text
from batchsched_planner.files.layout.headers import OwnNames, known_headers
from batchsched_planner.files.layout.tables import HEADER_WITHIN_ROWS, Table, table_from_sheet

# These stand beside a schedule. They are for the planner and the floor, and are not read.
MOVES_SHEET = "moves"
CLEANING_SHEET = "cleaning list"


def read_table(path: Path, layout: Layout, own: OwnNames, problems: Problems) -> Table:
    """From a workbook, read the first of the visible sheets whose headers fit best."""
    if path.suffix.lower() in text.SUFFIXES:
        return table_from_sheet(text.read_csv(path, layout, own), layout, own, problems)
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{path}: must be a .csv or .xlsx file.")
    from batchsched_planner.files.formats.workbook import read_sheets  # openpyxl is slow to import

    sheets = read_sheets(path)
    if "schedule" in sheets:
        sheets.pop(MOVES_SHEET, None)
        sheets.pop(CLEANING_SHEET, None)
    likeness = {}
    for title, sheet in sheets.items():
        top = list(islice(sheet.lines, HEADER_WITHIN_ROWS))
        sheets[title] = sheet._replace(lines=chain(top, sheet.lines))
        likeness[title] = max((known_headers(cells, layout, own) for _, cells in top), default=0)
    chosen = max(sheets, key=lambda title: (not sheets[title].hidden, likeness[title]))
    if others := [title for title in sheets if title != chosen and likeness[title] > 1]:
        warn(f'{path.name}: read the sheet "{chosen}", and not {listed(others)}.')
    return table_from_sheet(sheets[chosen], layout, own, problems)
