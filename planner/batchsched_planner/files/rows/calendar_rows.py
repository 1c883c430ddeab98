"""What the rows of shifts and downtime mean, and all that can be wrong with them."""

from collections.abc import Collection
from datetime import datetime
from fractions import Fraction

from batchsched.plant import SECONDS_PER
from batchsched_planner.files.layout.headers import IGNORE, columns_line
from batchsched_planner.files.rows.row_checks import RowChecker, Values
from batchsched_planner.files.values import dates
from batchsched_planner.files.values.cells import means_nothing


class CalendarChecker(RowChecker):
    """The part of a plant's checker that reads working time."""

    def shifts(self, crews: Collection[str]) -> list[Values]:
        shifts = self._read_rows("shifts")
        if not shifts:
            return shifts
        for shift in shifts:
            self._check_unit_or_all(shift)
            self._check_crew(shift, crews)
        if not self._is_set("start"):
            place = self.tables["shifts"].place
            self.problems.add(place, 'shifts need the setting "start", to know the day. Add one.')
        elif self.scales.start:
            self._note_shift_times(shifts, self.scales.start)
        return shifts

    def _check_crew(self, shift: Values, crews: Collection[str]) -> None:
        crew, place = shift["crew"], shift["row"].place
        if crew is None or (means_nothing(crew) and crew not in crews):
            shift["crew"] = None
        elif crew not in crews and self.tables["units"].usable:
            cure = self.problems.hint(crew, crews) or (
                " If these are its hours, name it in the units that it cleans. If they are the "
                f"hours of the units, add {columns_line('shifts', IGNORE, 'crew')} to columns."
            )
            self.problems.add(place, f'crew "{crew}" cleans none of the units.{cure}')
        elif shift["unit"]:
            cure = "Give the hours of each in a row of its own."
            self.problems.add(place, f"names both a unit and a crew. {cure}")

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

    def _length_of_day_at(self, time: Fraction, cell: object) -> Fraction | None:
        """None unless the cell is a date, or a spreadsheet's day number, at midnight."""
        is_plain_number = str(time) == str(cell)
        if self.scales.start is None or is_plain_number:
            return None
        unit_seconds = SECONDS_PER[self.scales.time_unit]
        seconds = dates.seconds_in_day(self.scales.start, time * unit_seconds)
        return Fraction(seconds, unit_seconds) if seconds else None
