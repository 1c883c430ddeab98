"""Text files as people save them: any common encoding, and any common CSV separator."""

import csv
import io
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from batchsched.support.errors import InputError, warn
from batchsched_planner.files.columns import Layout
from batchsched_planner.files.formats.inputs import note_input
from batchsched_planner.files.layout.headers import OwnNames, known_headers
from batchsched_planner.files.layout.tables import HEADER_WITHIN_ROWS, Line, Sheet, check_size
from batchsched_planner.model import limits

SUFFIXES = (".csv", ".tsv", ".txt")

# It logs an empty file as one that it could not decode, and Python would print that.
logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        if path.stat().st_size > limits.FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {limits.FILE_BYTES:,} bytes.")
        note_input(path)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error


def read_text(path: Path) -> str:
    from bs4 import UnicodeDammit  # slow to import

    decoded = UnicodeDammit(read_bytes(path), user_encodings=["utf-8", "cp1252"])
    text, encoding = decoded.unicode_markup, str(decoded.original_encoding)
    if text is None or "\0" in text or not encoding.startswith(("utf", "cp1252")):
        raise InputError(f"{path}: is not text in a known encoding. Save it as UTF-8.")
    if encoding == "cp1252":
        warn(f"{path.name}: not UTF-8, so read as Windows-1252. Check accented names.")
    return text.rstrip("\x1a")  # Old programs end a file with this mark.


def read_csv(path: Path, layout: Layout, own: OwnNames) -> Sheet:
    """Its separator is the one that best reveals the header."""
    text = read_text(path)

    def header_score(separator: str) -> tuple[float, int]:
        top = io.StringIO(text[:100_000], newline="")
        rows = list(islice(csv.reader(top, delimiter=separator), HEADER_WITHIN_ROWS))
        headers = max((known_headers(row, layout, own) for row in rows), default=0)
        return headers, sum(len(row) - 1 for row in rows if row)

    declared = re.match(r'"?sep=(.)"?\s', text)
    separator = declared[1] if declared else max(",;\t|", key=header_score)
    _check_row_count(path, text, separator)

    def lines() -> Iterator[Line]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
        )
        number = 0
        try:
            for number, cells in enumerate(reader, start=1):
                whole = "".join(cells)  # One look at it spares most rows a look at each cell.
                if "\n" in whole and any(c.count(separator) > 1 and "\n" in c for c in cells):
                    warn(f"{path.name}, row {number}: a cell spans lines. Is a quote left open?")
                if number > 1 or not declared:
                    yield number, [_unguarded(cell) for cell in cells] if "'" in whole else cells
        except csv.Error as error:
            raise InputError(f"{path.name}, row {number + 1}: {error}. Check its quotes.") from None

    return Sheet(path.name, lines(), separator=separator)


def _check_row_count(path: Path, text: str, separator: str) -> None:
    """Counting takes a small part of the time and the memory that reading the rows would."""
    if max(text.count("\n"), text.count("\r")) <= limits.TABLE_ROWS:
        return
    # Empty rows do not count, and a quoted cell may span lines.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    filled = islice(filter(any, rows), limits.TABLE_ROWS + HEADER_WITHIN_ROWS)
    with suppress(csv.Error):  # Reading the rows reports it, with its place.
        check_size(path.name, sum(1 for _ in filled) - 1)  # One of them is the header.


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula when it opens a CSV file."""
    return "'" + text if re.match(r"'*[=+\-@]", text) else text


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and re.match(r"'+[=+\-@]", cell) else cell
