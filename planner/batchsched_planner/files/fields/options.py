"""The values of options such as --now, which are spelt as the cells of a table are."""

from batchsched.support.errors import Problems
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.layout.tables import Row, Table


def option_reader(
    place: str, problems: Problems, scales: Scales, **values: object
) -> tuple[Reader, Row]:
    """The `values` as a row, and its reader. A point in an option is always a decimal point."""
    row = Row(place, values)
    return Reader(Table(place, [row], point_is_decimal=True), problems, scales), row
