"""Numbers, sizes, rates and lengths of time, in the plant's own units."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import warn
from batchsched_planner.files.columns import TableColumn
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.values import cells, measures
from batchsched_planner.files.values.cells import CellError

_NAME_COLUMNS = {"unit", "order", "product", "from", "to", "last_product", "line", "family"}


@dataclass
class Scales:
    """What all tables of one plant are read against."""

    time_unit: str = "hours"
    start: datetime | None = None
    due_time: int | None = None  # seconds
    size_unit: str = ""  # the first that is named
    size_unit_is_set: bool = False  # by the settings, which leaves no doubt about a bare number
    # By column, each unit that its sizes are in, or "" for none, and where it first stands.
    sizes_in: dict[str, dict[str, str]] = field(default_factory=dict)


class InPlantUnits(NamedTuple):
    """A time that has been read already."""

    time: Fraction | int


class QuantityReader:
    """The part of `Reader` that reads quantities."""

    def __init__(self, table: Table, scales: Scales, related: Iterable[Table]) -> None:
        self.table = table
        self.scales = scales
        own_texts = _texts([table])
        self._all_texts = all_texts = own_texts | _texts(related)
        self.decimal_mark = cells.decimal_mark(own_texts)
        undecided = not (self.decimal_mark or table.point_is_decimal)
        # A decimal point elsewhere is no proof that 3.000 is 3, but a decimal comma settles it.
        if undecided and cells.decimal_mark(all_texts) == ",":
            self.decimal_mark = ","
        self._comma_groups = table.comma_groups and cells.decimal_mark(all_texts) != ","
        self._row = Row(table.place, {})  # the one that is being read
        self._warned: set[str] = set()

    def number(self, cell: object, column: TableColumn) -> Fraction:
        return _not_negative(self._number(cell))

    def chance(self, cell: object, column: TableColumn) -> Fraction:
        is_percent = str(cell).endswith("%") or self.table.units.get(column.name) == "%"
        number = cell.removesuffix("%").strip() if isinstance(cell, str) else cell
        chance = self._number(number) / (100 if is_percent else 1)
        if not 0 <= chance <= 1:
            raise CellError("is not a chance. Write one in twenty as 0.05, or as 5%.")
        return chance

    def amount(self, cell: object, column: TableColumn) -> Fraction:
        return _positive(self._measured(cell, column, self._per_size))

    def rate(self, cell: object, column: TableColumn) -> Fraction:
        def factor(unit: str) -> Fraction:
            size, seconds = measures.rate_parts(unit) or ("", 0)
            return (self._per_size(size) if size else 1) / self._in_time_unit(seconds)

        return _positive(self._measured(cell, column, factor))

    def length(self, cell: object, column: TableColumn) -> Fraction:
        return _not_negative(self._time(cell, column))

    def span(self, cell: object, column: TableColumn) -> Fraction:
        return _positive(self._time(cell, column))

    def cleaning(self, cell: object, column: TableColumn) -> Fraction | str:
        if isinstance(cell, InPlantUnits):
            return Fraction(cell.time)
        if str(cell).casefold() == "forbidden":
            return "forbidden"
        try:
            return self.length(cell, column)
        except CellError as error:
            if str(error).endswith("a number."):
                raise CellError(f'{error} Enter a time or "forbidden".') from None
            raise

    def _time(self, cell: object, column: TableColumn) -> Fraction:
        if (seconds := cells.read_spelt_out_length(cell)) is not None:
            return self._in_time_unit(seconds)
        seconds = cells.read_clock(cell)
        if seconds is None:
            return self._measured(cell, column, self._per_time)
        unit = self.table.units.get(column.name) or self.scales.time_unit
        if (measures.seconds_in(unit) or 0) < 3600:
            raise CellError("may be h:mm or m:ss. Write it as 90 min or 90 s.")
        return self._in_time_unit(seconds)

    def _measured(
        self, cell: object, column: TableColumn, factor: Callable[[str], Fraction]
    ) -> Fraction:
        """A number in the cell's own unit, or else the header's, or else the plant's."""
        total = Fraction(0)
        for number, unit in measures.split_cell(cell):
            counts_the_plants_packs = column.kind == "amount" and (
                measures.size_unit(unit) == measures.size_unit(self.scales.size_unit)
            )
            if unit and not (measures.suits(unit, column.kind) or counts_the_plants_packs):
                raise CellError(f"is not a number: {_unknown(unit)}")
            unit = unit or self.table.units.get(column.name, "")
            value = self._number(number)
            if unit and column.kind in measures.TIME_KINDS and not measures.seconds_in(unit):
                raise CellError(f"takes its unit from a header or a title, and {_unknown(unit)}")
            total += value * (factor(unit) if unit else 1)
            if column.kind == "amount":
                self._note_size_unit(column, unit)
            elif column.kind == "rate":
                size_unit, _ = measures.rate_parts(unit) or ("", 0)
                self._note_size_unit(column, size_unit)
        return total

    def _note_size_unit(self, column: TableColumn, unit: str) -> None:
        first_places = self.scales.sizes_in.setdefault(column.name, {})
        first_places.setdefault(unit.casefold(), self._row.place)

    def _per_time(self, unit: str) -> Fraction:
        return self._in_time_unit(measures.seconds_in(unit) or 0)

    def _per_size(self, unit: str) -> Fraction:
        """The factor from this unit to the plant's, which is the first that was named."""
        if not self.scales.size_unit:
            self.scales.size_unit = unit.casefold()
        first = self.scales.size_unit
        given, base = measures.size_unit(unit), measures.size_unit(first)
        if given.quantity != base.quantity:
            raise CellError(f"is in {unit}, and other sizes are in {first}. Use one of the two.")
        return given.factor / base.factor

    def _in_time_unit(self, seconds: Fraction | int) -> Fraction:
        return Fraction(seconds, SECONDS_PER[self.scales.time_unit])

    def _number(self, cell: object) -> Fraction:
        if self._comma_groups and not self.decimal_mark and cells.comma_may_group(cell):
            whole = str(cell).replace(",", "")
            self._warn("comma", f'read "{cell}" as {whole}, and others like it.')
            cell = whole
        return cells.read_number(cell, self.decimal_mark, self.table.point_is_decimal)

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._row.place}: {message}")


def _unknown(unit: str) -> str:
    return f'the unit "{unit}" is not known for it. Write the unit as in kg, min or kg/h.'


def _positive(number: Fraction) -> Fraction:
    if number.numerator <= 0:
        raise CellError("must be more than 0.")
    return number


def _not_negative(number: Fraction) -> Fraction:
    if number.numerator < 0:
        raise CellError("is negative. Enter 0 or more.")
    return number


def _texts(tables: Iterable[Table]) -> set[str]:
    """The cells that may show how numbers and dates are spelt, also without their units."""
    texts = {
        cell
        for table in tables
        for row in table.rows
        for column, cell in row.cells.items()
        if isinstance(cell, str) and column not in _NAME_COLUMNS
    }
    return texts | {str(measures.split_cell(text)[0].number) for text in texts}
