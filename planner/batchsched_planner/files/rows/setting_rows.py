"""What a plant's settings mean, and all that can be wrong with them."""

import re

from batchsched.support.errors import InputError
from batchsched_planner.files.columns import SETTINGS
from batchsched_planner.files.layout.tables import Row
from batchsched_planner.files.rows.row_checks import RowChecker, Values, must_be_whole_steps
from batchsched_planner.files.values.measures import seconds_in

FORMAT = 1


class SettingChecker(RowChecker):
    """The part of a plant's checker that reads the settings."""

    def settings(self) -> Values:
        table = self.tables["settings"]
        row_of = {name: row for row in table.rows for name in row.cells}
        reader = self._reader(table)
        values: Values = {"place": table.place}
        # The columns are in an order in which each is read after the scales that it needs.
        for column in SETTINGS.columns:
            row = row_of.get(column.name, Row(table.place, {}))
            value = reader.value(row, column)
            if value is None:
                value = column.default
            values[column.name] = value
            if column.name == "time_unit":
                self.scales.time_unit = value
            elif column.name == "size_unit" and value:
                self.scales.size_unit, self.scales.size_unit_is_set = value.casefold(), True
                if not re.fullmatch(r"[^\W\d_]+[3³]?", value) or seconds_in(value):
                    self.problems.add(
                        row.place, f'size_unit "{value}" must be one such as kg or l.'
                    )
            elif column.name == "start":
                self.scales.start = value
            elif column.name == "due_time":
                self.scales.due_time = value
            if must_be_whole_steps(column):
                self._note_time(row, column.name, value)
            if column.name == "format" and value not in (None, FORMAT):
                raise InputError(
                    f"{row.place}: the plant has format {value}, and this batchsched "
                    f"reads format {FORMAT}. Upgrade batchsched."
                )
            if column.name == "deadline_chance" and not 0 < value <= 1:
                self.problems.add(row.place, "deadline_chance must be more than 0, such as 0.95.")
            if column.name in ("horizon", "demand_until") and value is not None and value <= 0:
                self.problems.add(row.place, f"{column.name} must lie after the start.")
        return values
