"""A day in one column, and its time of day in another."""

import re
from datetime import date

from batchsched_planner.files.columns import Layout, TableColumn
from batchsched_planner.files.layout import contents
from batchsched_planner.files.layout.headers import known_headers
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import dates, words

_DAY_OR_TIME = re.compile(r"\b(date|day|time|hour|of|at|on)\b")
_THE_ROWS_OWN_DAY = ("", "production", "shift", "work", "log", "run", "posting")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")


def join_days_and_times(table: Table, layout: Layout) -> None:
    """Put both in one cell of our column, and take the other column off those left over."""
    moments = [column for column in layout.columns if column.kind in ("moment", "due", "until")]
    ours = {
        column: contents.sample(row.cells.get(column.name) for row in table.rows)
        for column in moments
    }
    with_days = [column for column in moments if contents.mostly(_is_day, ours[column])]
    with_times = [each for each in moments if contents.mostly(contents.is_time_of_day, ours[each])]
    other_days = any(contents.mostly(_is_day, contents.sample(c)) for c in table.left_over.values())
    used: dict[str, str] = {}  # by our column, the header that completes it
    for column in with_days + with_times:
        other_half = contents.is_time_of_day if column in with_days else _is_day
        headers = [
            header
            for header, cells in table.left_over.items()
            if contents.mostly(other_half, contents.sample(cells))
        ]
        partners = [header for header in headers if _is_about(header, column, layout)]
        if not partners and (column in with_times or (len(with_days) == 1 and not other_days)):
            partners = [header for header in headers if _subject(header) in _THE_ROWS_OWN_DAY]
        if not partners and column.name == "end" and column in with_times and "start" in used:
            partners = [header for header in headers if header == used["start"]]
        if len(partners) == 1:
            used[column.name] = partners[0]

    for index, (_, cells) in enumerate(table.rows if used else []):
        start_time = cells.get("start")
        for name, header in used.items():
            halves = cells.get(name), table.left_over[header][index]
            day, time = halves if _is_day(halves[0]) else halves[::-1]
            if not (_is_day(day) and contents.is_time_of_day(time)):
                continue
            seconds = dates.read_time_of_day(time)
            shares_its_day = name == "end" and header == used.get("start")
            past_midnight = (
                shares_its_day
                and contents.is_time_of_day(start_time)
                and seconds < dates.read_time_of_day(start_time)
            )
            cells[name] = _in_one_cell(day, seconds) + (dates.NEXT_DAY if past_midnight else "")
    for name, header in used.items():
        table.left_over.pop(header, None)
        table.headers.setdefault(header, name)


def _subject(header: str) -> str:
    return _DAY_OR_TIME.sub("", words.in_words(header)).strip()


def _is_about(header: str, column: TableColumn, layout: Layout) -> bool:
    """Whether "Delivery time" is about the column that "Delivery date" would stand for."""
    subject = _subject(header)
    spellings = [subject, f"{subject} date", f"{subject} time"]
    return bool(subject and known_headers(spellings, layout._replace(columns=(column,))))


def _is_day(cell: object) -> bool:
    return dates.is_date(cell) and (dates.lacks_a_time(cell) or bool(_MIDNIGHT.search(str(cell))))


def _in_one_cell(day: object, seconds: int) -> str:
    text = f"{day:%Y-%m-%d}" if isinstance(day, date) else _MIDNIGHT.sub("", str(day))
    minutes, second = divmod(seconds, 60)
    clock = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{text} {clock}:{second:02}" if second else f"{text} {clock}"
