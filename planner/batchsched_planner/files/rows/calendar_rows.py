"""What the rows of shifts and downtime mean, and all that can be wrong with them."""

from datetime import datetime
from fractions import Fraction

from batchsched.plant import SECONDS_PER
from batchsched_planner.files.rows.row_checks import RowChecker, Values
from batchsched_planner.files.values import dates


class CalendarChecker(RowChecker):
    """The part of a plant's checker that reads working time."""

    def shifts(self) -> list[Values]:
        shifts = self._read_rows("shifts")
        if not shifts:
            return shifts
        for shift in shifts:
            self._check_unit_or_all(shift)
        if not any("start" in row.cells for row in self.tables["settings"].rows):
            place = self.tables["shifts"].place
            self.problems.add(place, 'shifts need the setting "start", to know the day. Add one.')
        elif self.scales.start:
            self._note_shift_times(shifts, self.scales.start)
        return shifts

    def _note_shift_times(self, shifts: list[Values], start: datetime) -> None:
        """Shifts must begin and end on a whole time step, on every day of the year."""
        unit_seconds = SECONDS_PER[self.scales.time_unit]
        start_of_plant = 3600 * start.hour + 60 * start.minute + start.second
        for shift in shifts:
            for column in ("from", "to"):
                if shift[column] is not None:
                    since_start = Fraction(shift[column] - start_of_plant, unit_seconds)
                    self._note_time(shift["row"], column, since_start)
        place = shifts[0]["row"].place
        if dates.has_named_zone(start):
            self.times.setdefault(Fraction(3600, unit_seconds), f"{place}: the hour of summer time")
        else:
            self.times.setdefault(Fraction(86_400, unit_seconds), f"{place}: a day")

    def downtime(self) -> list[Values]:
        spells = self._read_rows("downtime")
        for spell in spells:
            self._check_unit_or_all(spell)
            cells = spell["row"].cells
            unreadable = any(spell[name] is None and name in cells for name in ("end", "duration"))
            if spell["start"] is not None and not unreadable:
                self._settle_end_of_downtime(spell)
        return spells

    def _settle_end_of_downtime(self, spell: Values) -> None:
        """The end is given, follows from a duration, or is that of the day that `start` names."""
        place, cells = spell["row"]
        start, end = spell["start"], spell["end"]
        whole_day = self._length_of_day_at(start, cells["start"])
        if end is None and spell["duration"]:
            spell["end"] = start + spell["duration"]
        elif whole_day and end in (None, start):
            spell["end"] = start + whole_day
            self._note_time(spell["row"], "start", spell["end"])
        elif end is None or end <= start:
            self.problems.add(place, "downtime needs an end that lies after its start.")
        elif dates.is_date(cells["end"]) and (
            dates.lacks_a_time(cells["end"]) or str(cells["end"]).endswith("00:00:00")
        ):
            cure = "To take in that day, add 24:00."
            self._warn_once("end", f"{place}: an end without a time of day means 00:00. {cure}")

    def _length_of_day_at(self, time: Fraction, cell: object) -> Fraction | None:
        """None unless the cell is a date, or a spreadsheet's day number, at midnight."""
        is_plain_number = str(time) == str(cell)
        if self.scales.start is None or is_plain_number:
            return None
        unit_seconds = SECONDS_PER[self.scales.time_unit]
        seconds = dates.seconds_in_day(self.scales.start, time * unit_seconds)
        return Fraction(seconds, unit_seconds) if seconds else None
