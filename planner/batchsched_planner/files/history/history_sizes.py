"""What each row of a history made, and how many batches that is."""

from collections.abc import Sequence

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.errors import Problems
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.fields.ambiguous_cells import check_sizes
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.layout.tables import Row
from batchsched_planner.files.rows.row_checks import Values

SIZE = TABLES["history"].columns[-1]
# A log gives what came out, which may be a little more than batch_size. That is no further batch.
MOST_EXTRA_YIELD = 0.1


def past_sizes(rows: Sequence[Row], reader: Reader) -> FloatArray:
    """In the plant's unit of size. It is not a number where a row does not say, or is at fault."""
    sizes = np.full(len(rows), np.nan)
    if SIZE.name not in reader.table.units:
        return sizes
    scales, plant_names_a_unit = reader.scales, bool(reader.scales.size_unit)
    for at, row in enumerate(rows):
        if str(row.cells.get(SIZE.name)) not in ("0", "0.0"):  # A failed batch may have made none.
            sizes[at] = reader.value(row, SIZE) or np.nan
    if scales.size_unit and not plant_names_a_unit:
        reader.problems.add(
            reader.table.place,
            f"size is in {scales.size_unit}, and the plant names no unit. Set size_unit to that of "
            "its batch sizes and rates.",
        )
    else:
        check_sizes(scales, reader.problems)
    return sizes


def batches_in(
    sizes: FloatArray, recipe: Values, places: Sequence[str], problems: Problems
) -> tuple[FloatArray, float | None]:
    """For each of a recipe's rows. At a rate they count runs of the mean size, given second."""
    if not recipe["rate"]:
        exact = np.nan_to_num(sizes / float(recipe["batch_size"]), nan=1)
        full = np.floor(exact)
        return full + (exact - full >= np.minimum(MOST_EXTRA_YIELD * full, 0.5)), None
    if (lacks_a_size := np.isnan(sizes)).any():
        problems.add(
            places[int(lacks_a_size.argmax())],
            f'"{recipe["product"]}" runs at a rate on "{recipe["unit"]}", so a time says nothing '
            'without the size that was made. Give each of its rows a "size".',
        )
    return sizes / sizes.mean(), float(sizes.mean())
