"""From the rows of shifts to the working week of a unit or a crew."""

from batchsched.support.errors import InputError
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.dates import days_as_text
from batchsched_planner.model.calendar import DAY, WEEK, joined, without


def weekly_shifts(rows: list[Values], unit: str) -> tuple[tuple[int, int], ...]:
    """Starts and ends in seconds since Monday 00:00. A unit's own shifts replace the plant's."""
    shifts, breaks = _shifts_and_breaks(
        [row for row in rows if not row["crew"] and row["unit"] in (None, unit)]
    )
    for_the_group = [shift for shift in shifts if shift.get("for_the_group")]
    own = [shift for shift in shifts if shift["unit"] and not shift.get("for_the_group")]
    for_all = [shift for shift in shifts if not shift["unit"]]
    _check_replaces(own, for_the_group, "its like units")
    _check_replaces(own, for_all, "all units")
    _check_replaces(for_the_group, for_all, "all units")
    return _week(own or for_the_group or for_all, breaks, unit)


def weekly_shifts_of_crew(rows: list[Values], crew: str) -> tuple[tuple[int, int], ...]:
    return _week(*_shifts_and_breaks([row for row in rows if row["crew"] == crew]), crew)


def _check_replaces(own: list[Values], common: list[Values], whose: str) -> None:
    """A unit's row for a Saturday may be meant as an extra shift."""
    if own and common and _days(own).isdisjoint(_days(common)):
        place, cells = own[0]["row"]
        raise InputError(
            f'{place}: "{cells["unit"]}" has shifts of its own only on {days_as_text(_days(own))}, '
            f"which may add to those for {whose} or replace them. To add to them, repeat those "
            f'rows for "{cells["unit"]}". To replace them, name the other units in those rows, '
            "one to a row."
        )


def _days(shifts: list[Values]) -> set[int]:
    return {day for shift in shifts for day in shift["days"]}


def _shifts_and_breaks(rows: list[Values]) -> tuple[list[Values], list[Values]]:
    breaks = [row for row in rows if not row["working"]]
    return [row for row in rows if row["working"]], breaks


def _week(shifts: list[Values], breaks: list[Values], name: str) -> tuple[tuple[int, int], ...]:
    """Of the unit or the crew with this name."""
    week = [span for shift in shifts for span in _spans(shift)]
    if not breaks:
        return tuple(week)
    for row in breaks:
        _check_day_of_break(row, shifts)
    holes = joined(
        (start + weeks * WEEK, end + weeks * WEEK)
        for row in breaks
        for start, end in _spans(row)
        for weeks in (-1, 0, 1)
    )
    left = without(joined(week or [(0, WEEK)]), holes)
    if not left:
        raise InputError(f'{breaks[0]["row"].place}: breaks leave "{name}" no time to work.')
    return tuple((int(start), int(end)) for start, end in left)


def _spans(row: Values) -> list[tuple[int, int]]:
    start, end = row["from"], row["to"]
    while end <= start:  # It runs past midnight.
        end += DAY
    return [(day * DAY + start, day * DAY + end) for day in row["days"]]


def _check_day_of_break(row: Values, shifts: list[Values]) -> None:
    """After midnight, the days of a break may be its own or those of its night shift."""
    for shift in shifts:
        is_after_midnight = row["from"] < shift["to"] <= shift["from"]
        if is_after_midnight and row["days"] == shift["days"] and len(row["days"]) < 7:
            raise InputError(
                f"{row['row'].place}: this break lies after midnight, a day later than its shift "
                "begins. Give it the days on which it falls, as in Tue-Sat."
            )
