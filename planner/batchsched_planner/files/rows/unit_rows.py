"""What the rows of units and crews mean, and all that can be wrong with them."""

from batchsched.support.errors import InputError
from batchsched_planner.files.layout.contents import like_units
from batchsched_planner.files.rows.row_checks import RowChecker, Values, names_in
from batchsched_planner.files.rows.wash_rows import check_crews
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model import limits


class UnitChecker(RowChecker):
    """The part of a plant's checker that reads the units and their crews."""

    def units(self) -> list[Values]:
        """One for each of a row's like units. Their "group" is the name in that row."""
        units = self._read_rows("units")
        for unit in units:
            self._check_unique(unit, f'unit "{unit["unit"]}"', "unit", unit["unit"])
            self._check_both_or_neither(unit, "time_between_failures", "repair_time")
            self._check_both_or_neither(unit, "wash_every", "wash_time")
        names_of_rows = names_in(units, "unit")
        numbered: list[Values] = []
        for unit in units:
            count, name, place = self._count(unit), unit["unit"], unit["row"].place
            if len(numbered) + count > limits.UNITS:
                fault = f"with this count, there are more than the limit of {limits.UNITS} units."
                raise InputError(f"{place}: {fault} Count only the units that work side by side.")
            if count == 1 or name is None:
                numbered.append(unit | {"group": None})
                continue
            self.like_units[name] = like_units(name, count)
            for each in self.like_units[name]:
                if each in names_of_rows:
                    fault = f'count makes a unit "{each}", and another row has that name.'
                    self.problems.add(place, f"{fault} Rename one, or give each unit its own row.")
                numbered.append(unit | {"unit": each, "group": name})
        self.unit_names = names_of_rows | names_in(numbered, "unit")
        return numbered

    def _check_both_or_neither(self, unit: Values, first: str, second: str) -> None:
        place, cells = unit["row"]
        has_one = any(not means_nothing(cells.get(name, "-")) for name in (first, second))
        if has_one and not (unit[first] and unit[second]):
            cure = "Give both a time, or leave both empty."
            self.problems.add(place, f"{first} and {second} go together. {cure}")

    def _count(self, unit: Values) -> int:
        """One that is at fault counts as 1, so that the other tables can still be checked."""
        count = unit["count"]
        if count is not None and (count < 1 or count % 1):
            fault = "count is how many such units there are. Give 1, 2 or more"
            self.problems.add(unit["row"].place, f"{fault}, or remove the unit and its recipes.")
            return 1
        return int(count or 1)

    def crews(self, units: list[Values]) -> list[Values]:
        crews = self._read_rows("crews")
        for crew in crews:
            self._check_unique(crew, f'crew "{crew["crew"]}"', "crew", crew["crew"])
        check_crews(units, crews, self.tables["crews"], self.problems)
        return crews
