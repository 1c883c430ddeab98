"""The sheets of an .xlsx workbook, as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import repeat
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from batchsched.support.errors import InputError
from batchsched_planner.files.formats.number_formats import as_shown
from batchsched_planner.files.formats.text import read_bytes
from batchsched_planner.files.layout.tables import DAY_ZERO, Line, MergedCells, Sheet, check_size
from batchsched_planner.model import limits

_ZEROS = (0, "0", time(), timedelta(), DAY_ZERO)  # as each format shows it
_STRICT_NAMESPACE = re.compile(rb"purl\.oclc\.org/ooxml/(\w+)/")
_EMPTY_FILL = re.compile(rb"<(\w+:|)fill\s*(?:/>|>\s*</\1fill>)")


@dataclass(frozen=True)
class Broken:
    """A cell that holds no value to read. It is a problem only if it is needed."""

    reason: str

    def __str__(self) -> str:
        return self.reason


def read_sheets(path: Path) -> dict[str, Sheet]:
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise InputError(f"{path}: expands past the limit of {limits.FILE_BYTES:,} bytes.")
            sheets = [name for name in archive.namelist() if "worksheets/" in name]
            has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(n)) for n in sheets)
            # A program that cannot calculate saves 0, and asks for all to be calculated on opening.
            book = b"".join(archive.read(n) for n in archive.namelist() if "workbook.xml" in n)
            uncalculated = bool(re.search(rb"fullCalcOnLoad=.(1|true)", book))
            data = _repaired(archive) or data
        values = _open(data, data_only=True)
        if not values.worksheets:
            raise ValueError("it has no sheets")
        formulas = _open(data, data_only=False) if has_formulas else None
        return {
            sheet.title: Sheet(
                f'{path.name}, sheet "{sheet.title}"',
                _lines(path, sheet, formulas[sheet.title] if formulas else None, uncalculated),
                sheet.sheet_state != "visible",
                _hidden_rows(sheet),
                merged=_merged(sheet),
                day_zero=values.epoch,
            )
            for sheet in values.worksheets
        }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own through
        raise _unreadable(path, error) from error


def _repaired(archive: zipfile.ZipFile) -> bytes | None:
    """A copy that openpyxl reads, if the workbook is in Strict Open XML or has an empty fill."""
    styles = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("styles.xml"))
    if not (_STRICT_NAMESPACE.search(archive.read("_rels/.rels")) or _EMPTY_FILL.search(styles)):
        return None
    usual = io.BytesIO()
    with zipfile.ZipFile(usual, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            part = _STRICT_NAMESPACE.sub(rb"schemas.openxmlformats.org/\1/2006/", part)
            copy.writestr(name, _EMPTY_FILL.sub(rb"<\1fill><\1patternFill/></\1fill>", part))
    return usual.getvalue()


def _open(data: bytes, data_only: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record the wrong ones
    return iter(sheet.iter_rows())


def _lines(path: Path, sheet: Any, formulas: Any, uncalculated: bool) -> Iterator[Line]:
    place = f'{path.name}, sheet "{sheet.title}"'
    try:
        merges: dict[int, dict[int, int]] = {}  # by first row and column, the last row
        for block in _merged(sheet):
            merges.setdefault(block.top, {})[block.left - 1] = block.bottom
        above: dict[int, tuple[int, object]] = {}  # by column: a merged cell's last row and value
        pairs = zip(_rows(sheet), _rows(formulas) if formulas else repeat(()), strict=False)
        for number, (row, written) in enumerate(pairs, start=1):
            check_size(place, number)
            if any(cell.value is not None for cell in row[limits.TABLE_COLUMNS :]):
                raise InputError(f"{place}: more than {limits.TABLE_COLUMNS} columns.")
            cells = _values(row[: limits.TABLE_COLUMNS], written, uncalculated)
            # A sheet has no ragged rows, so a note beside the table is just another column.
            width = limits.TABLE_COLUMNS if number <= 1000 else max(above, default=-1) + 1
            cells += [None] * (width - len(cells))
            if any(cell is not None for cell in cells):
                for column, (last_row, value) in above.items():
                    if number <= last_row:
                        cells[column] = value
            for column, last_row in merges.get(number, {}).items():
                if column < len(cells):
                    above[column] = last_row, cells[column]
            yield number, cells
    except InputError:
        raise
    except Exception as error:
        raise _unreadable(path, error) from error


def _values(row: Any, written: Any, uncalculated: bool) -> list[object]:
    """`written` is the same row with its formulas, which shows those that have no result."""
    values = [_value(cell) for cell in row]
    for index, (saved, formula) in enumerate(zip(row, written, strict=False)):
        is_empty = saved.value is None and saved.data_type == "n"
        if formula.data_type == "f" and (is_empty or (uncalculated and saved.value in _ZEROS)):
            values[index] = Broken("a formula that was never calculated")
    return values


def _merged(sheet: Any) -> list[MergedCells]:
    """Read-only openpyxl omits merged cells."""
    with sheet._get_source() as source:
        spans = re.findall(rb"mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)", source.read())
    return [MergedCells(*range_boundaries(span.decode())) for span in spans]


def _hidden_rows(sheet: Any) -> set[int]:
    with sheet._get_source() as source:
        tags = re.findall(rb"<(?:\w+:)?row\s[^>]*hidden=.(?:1|true)[^>]*>", source.read())
    return {int(number) for tag in tags for number in re.findall(rb"\sr=.(\d+)", tag)}


def _value(cell: Any) -> object:
    if cell.data_type == "e":
        return Broken(f"the error {cell.value}")
    if isinstance(cell.value, str):  # A workbook keeps a carriage return as _x000D_.
        return re.sub("_x00[01][0-9A-Fa-f]_", lambda code: unescape(code[0]), cell.value)
    if type(cell.value) in (int, float):
        return as_shown(cell.value, cell.number_format)
    if (
        isinstance(cell.value, datetime)
        and cell.value.year == cell.parent.parent.epoch.year == 1904
    ):
        return cell.value - cell.parent.parent.epoch  # a length of a day or more, such as 26:00
    at_midnight = isinstance(cell.value, datetime) and cell.value.time() == time()
    if at_midnight and "h" not in re.sub(r'\[\$.*?\]|".*?"', "", cell.number_format.lower()):
        return cell.value.date()  # as shown, without a time of day
    return cell.value


def _unreadable(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: is not a readable workbook ({error}). Save it again as .xlsx.")
