"""Tables to CSV files and workbooks, in which text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from batchsched.support.atomic import write_bytes, write_text
from batchsched_planner.files.columns import TIMED_ROWS
from batchsched_planner.files.formats.text import guarded
from batchsched_planner.model.clock import as_text

Rows = Sequence[Mapping[str, Any]]


def _header(rows: Rows) -> list[str]:
    return list(dict.fromkeys(column for row in rows for column in row)) or TIMED_ROWS.required


def write_csv(path: Path, rows: Rows) -> None:
    header = _header(rows)
    lines = [header, *([_csv_cell(row.get(column)) for column in header] for row in rows)]
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(lines)
    text = buffer.getvalue()
    if not text.isascii():
        text = "\ufeff" + text  # Without a byte-order mark, Excel misreads all but ASCII.
    write_text(path, text)


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    return guarded(value) if isinstance(value, str) else as_text(value)


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    import openpyxl  # slow to import
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        header = _header(rows)
        sheet.freeze_panes = "A2"
        for column, name in enumerate(header, start=1):
            values = [row.get(name) for row in rows]
            top = sheet.cell(1, column, name)
            top.font = Font(bold=True)
            widest = max(len(str(value)) for value in [name, *values])
            sheet.column_dimensions[top.column_letter].width = min(widest + 3, 50)
            for row, value in enumerate(values, start=2):
                if isinstance(value, datetime) and value.tzinfo:
                    value = as_text(value)  # A workbook has no time zones.
                cell = sheet.cell(row, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                elif isinstance(value, datetime):
                    clock = "hh:mm:ss" if value.second else "hh:mm"
                    cell.number_format = f"yyyy-mm-dd {clock}"
    write_bytes(path, _as_bytes(book))


def _as_bytes(book: Any) -> bytes:
    """`book.save` would put each sheet in a temporary file, which outlives a failed write."""
    from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    class InMemory(ExcelWriter):
        def write_worksheet(self, sheet: Any) -> None:
            writer = WorksheetWriter(sheet, io.BytesIO())
            writer.write()
            sheet._drawing, sheet._rels = SpreadsheetDrawing(), writer._rels
            archive.writestr(sheet.path.lstrip("/"), writer.read())
            self.manifest.append(sheet)

    buffer = io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        InMemory(book, archive).write_data()
    return buffer.getvalue()
