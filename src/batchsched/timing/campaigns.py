"""A plant in a form that numba takes, and the end of one campaign on it."""

from typing import NamedTuple

import numpy as np

from batchsched.plant import Plant
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner
from batchsched.timing.compiled import hours_of, timed, work
from batchsched.timing.plain import NO_SPELLS


class Facts(NamedTuple):
    windows: FloatArray  # of `Hours`
    window_rows: IntArray
    recipes: IntArray  # (N, U, 5) batches, batch time, setup, unbroken, first batch
    product: IntArray
    release: FloatArray
    unit_release: FloatArray
    cleaning_tables: IntArray
    cleaning_table: IntArray
    no_times: IntArray
    no_spells: IntArray


def facts_of(plant: Plant, now: float = 0) -> Facts:
    columns = plant.batches, plant.batch_time, plant.setup, plant._floor.unbroken, plant.first_batch
    return Facts(
        *hours_of(plant, now),
        np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=np.int32),
        plant.product.astype(np.int64),
        plant.release.astype(float),
        plant.unit_release.astype(float),
        plant.cleaning_tables,
        plant.cleaning_table.astype(np.int64),
        np.zeros(0, np.int32),
        NO_SPELLS,
    )


@inlined
def cleaning_of(facts: Facts, unit: int, before: int, order: int) -> int:
    """After the product `before`; FORBIDDEN is below 0."""
    return facts.cleaning_tables[facts.cleaning_table[unit], before, facts.product[order]]


@inner
def campaign_end(
    facts: Facts,
    times: IntArray,
    spells: IntArray,
    order: int,
    unit: int,
    before: int,
    last_end: float,
    now: float,
) -> tuple[float, float]:
    """When the unit is ready for the order, and when that ends. `times` is a scenario's row of
    batch times, or empty for nominal ones."""
    recipe, rows = facts.recipes[order, unit], facts.window_rows
    windows = facts.windows[rows[unit, 0] : rows[unit, 1]]
    batches, first, unbroken = np.int64(recipe[0]), recipe[4], np.float64(recipe[3])
    ready, end = timed(
        windows,
        spells,
        last_end,
        np.float64(cleaning_of(facts, unit, before, order)),
        max(facts.release[order], facts.unit_release[unit], now),
        np.float64(recipe[2]),
        np.float64(times[first] if len(times) else recipe[1]),
        unbroken,
        np.int64(1) if len(times) else batches,
    )
    for batch in range(first + 1, first + batches * (len(times) > 0)):
        end = work(windows, spells, end, np.float64(times[batch]), unbroken, np.int64(1))[1]
    return ready, end


@inlined
def nominal_end(
    facts: Facts, order: int, unit: int, before: int, last_end: float, now: float
) -> tuple[float, float]:
    return campaign_end(facts, facts.no_times, facts.no_spells, order, unit, before, last_end, now)
