"""The compiled step of `rebuilding.py`: remove a few runs of orders, and put each order back.

Metropolis' rule, on the smooth makespan of `known_times.py`, then accepts the result or undoes it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index, inlined, record, signed
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.search.annealing.draws import EXPONENTIAL_COUNT, random_below
from batchsched_planner.search.annealing.memory import END_OF_UNIT

MOST_RUNS = 4  # of orders that one step removes
LONGEST_RUN = 3  # orders in one such run
BARRED = 2**24  # the cleaning time that stands for a forbidden sequence
# A cleaning time and a slot are packed into one number, with the slot in the low bits. One
# minimum then finds both, and the loop compiles to vector instructions.
SLOT_BITS = 20
SLOT_MASK = 2**SLOT_BITS - 1
# Which sides of a gap count. With 0, both do.
ONLY_AFTER = 1
ONLY_BEFORE = 2

SCORE = record([("makespan", "f8"), ("sum_of_ends", "f8")])


@by_reference
class MakespanShop(NamedTuple):
    """The problem. The tables' last product stands for the end of a sequence, and needs no
    cleaning before it."""

    cleaning: IntArray  # (table, product before, product after)
    cleaning_into: IntArray  # its transpose, in which the times into a product lie side by side
    table_of: IntArray  # (U,)
    duration: FloatArray  # (n, U)
    product_of: IntArray  # (n,)
    units_of: IntArray  # This and the rest are as in `Shop`.
    unit_count: IntArray
    exponentials: FloatArray


@by_reference
class Loads(NamedTuple):
    """What each unit makes. Slot 0 is its last product, and the end has a slot too."""

    orders: IntArray  # (U, n + 2)
    products: IntArray  # (U, n + 2)
    lengths: IntArray  # (U,)
    ends: FloatArray  # (U,)


@by_reference
class Rebuilder(NamedTuple):
    """One walker."""

    trial: Loads
    accepted: Loads
    unit_of: IntArray  # (n,) as accepted
    touched: Any  # (U,) whether the trial has changed the unit
    removed: IntArray  # (n,) the orders that wait to be put back
    best_tour: IntArray
    best_score: Any  # (1,) SCORE
    random: IntArray  # (1,) the state of its random numbers
    handicap: FloatArray  # (U,) added to the ends, and steered until those are level


@hot
def rebuild(
    shop: MakespanShop, walker: Rebuilder, temperature: float, softness: float, effort: int
) -> None:
    units = len(shop.table_of)
    while effort > 0:
        latest_end, mean_end = -np.inf, 0.0
        for unit in range(units):
            end = walker.accepted.ends[unit] + walker.handicap[unit]
            latest_end = max(latest_end, end)
            mean_end += end / units
            walker.touched[unit] = False

        removed, spent = _remove_runs(shop, walker)
        effort -= spent + 20 + units + 3 * removed
        for waiting in range(removed, 0, -1):  # They go back in a random order.
            drawn = random_below(walker.random, waiting)
            order = walker.removed[drawn]
            walker.removed[drawn] = walker.removed[waiting - 1]
            effort -= _put_back(shop, walker, order, mean_end, softness)

        _keep_if_best(walker.trial, walker.best_score[0], walker.best_tour)
        draw = shop.exponentials[random_below(walker.random, EXPONENTIAL_COUNT)]
        _accept_or_undo(walker, latest_end, softness, temperature * draw)


@inlined
def _remove_runs(shop: MakespanShop, walker: Rebuilder) -> tuple[int, int]:
    """Returns the number of orders removed, and the effort spent.

    Each run after the first makes room on a unit that is fast for an order just removed.
    """
    trial, random = walker.trial, walker.random
    removed = effort = 0
    order = np.uint32(random_below(random, len(shop.product_of)))
    unit = walker.unit_of[order]
    for _ in range(1 + random_below(random, MOST_RUNS)):
        length = trial.lengths[unit]
        if length > 0:
            size = 1 + random_below(random, min(length, LONGEST_RUN))
            first = 1 + random_below(random, length + 1 - size)
            if removed > 0 and random_below(random, 4) > 0:
                table, product = shop.table_of[unit], shop.product_of[order]
                into, out_of = shop.cleaning_into[table, product], shop.cleaning[table, product]
                sides = random_below(random, 3)
                first = _run_in_the_way(into, out_of, trial.products[unit], length, size, sides)
                effort += length // 6
            for slot in range(first, first + size):
                walker.removed[removed] = trial.orders[unit, slot]
                removed += 1
            _cut_out(shop.cleaning[shop.table_of[unit]], shop.duration, trial, unit, first, size)
            walker.touched[unit] = True
        order = walker.removed[random_below(random, removed)]
        choices = 1 + random_below(random, min(shop.unit_count[order], 4))
        unit = shop.units_of[order, random_below(random, choices)]
    return removed, effort


@inlined
def _run_in_the_way(
    into: IntArray, out_of: IntArray, products: IntArray, length: int, size: int, sides: int
) -> int:
    """The first slot of the run whose gap would suit a product best, on the given sides.

    `into` and `out_of` are that product's cleaning times after and before each other one.
    """
    least = signed(2**62)
    for slot in range(index(1), index(length + 2 - size)):
        cleaning = np.int64(0)
        if sides != ONLY_AFTER:
            cleaning += into[products[slot - index(1)]]
        if sides != ONLY_BEFORE:
            cleaning += out_of[products[slot + index(size)]]
        least = min(least, (cleaning << SLOT_BITS) + np.int64(slot))
    return least & SLOT_MASK


@inlined
def _cut_out(
    cleaning: IntArray, duration: FloatArray, loads: Loads, unit: int, first: int, size: int
) -> None:
    orders, products = loads.orders[unit], loads.products[unit]
    longer = np.float64(cleaning[products[first - 1], products[first + size]])
    for slot in range(first, first + size + 1):
        longer -= cleaning[products[slot - 1], products[slot]]
    for slot in range(first, first + size):
        longer -= duration[orders[slot], unit]
    for target in range(index(first), index(loads.lengths[unit] + 2 - size)):
        orders[target] = orders[target + index(size)]
        products[target] = products[target + index(size)]
    loads.lengths[unit] -= size
    loads.ends[unit] += longer


@inlined
def _put_back(
    shop: MakespanShop, walker: Rebuilder, order: int, mean_end: float, softness: float
) -> int:
    """Where it adds the least time, with a penalty for ending after the mean. Returns effort."""
    trial, product = walker.trial, shop.product_of[order]
    best_unit = best_slot = effort = 0
    best_added, least_price = 0.0, np.inf
    for rank in range(shop.unit_count[order]):
        unit = shop.units_of[order, rank]
        duration = shop.duration[order, unit]
        if 0.8 * duration > least_price:  # The other units are slower still.
            break
        table, length = shop.table_of[unit], trial.lengths[unit]
        # Now and then one slot is overlooked, so that the same orders do not always go back the
        # same way. Christiaens and Vanden Berghe call this blinking.
        overlooked = index(random_below(walker.random, 4 * length + 40))
        into = shop.cleaning_into[table, product]
        slot, cleaning = _cheapest_slot(
            shop.cleaning[table], into, trial.products[unit], length, product, overlooked
        )
        end = trial.ends[unit] + walker.handicap[unit] + duration + cleaning
        price = duration + cleaning + max(end - mean_end, 0.0) ** 2 / (2 * softness)
        if price < least_price:
            best_unit, best_slot = unit, slot
            best_added, least_price = duration + cleaning, price
        effort += 2 + length // 5

    orders, products = trial.orders[best_unit], trial.products[best_unit]
    for slot in range(trial.lengths[best_unit] + 1, best_slot - 1, -1):
        orders[index(slot + 1)] = orders[index(slot)]
        products[index(slot + 1)] = products[index(slot)]
    orders[best_slot], products[best_slot] = order, product
    trial.lengths[best_unit] += 1
    trial.ends[best_unit] += best_added
    walker.touched[best_unit] = True
    return effort


@inlined
def _cheapest_slot(
    cleaning: IntArray,
    into: IntArray,
    products: IntArray,
    length: int,
    product: int,
    overlooked: int,
) -> tuple[int, int]:
    """The slot at which a product adds the least cleaning, and that cleaning."""
    out_of = cleaning[product]
    least = signed(2**62)
    for slot in range(index(1), index(length + 2)):
        before, after = products[slot - index(1)], products[slot]
        added = np.int64(into[before]) + out_of[after] - cleaning[before, after]
        if slot == overlooked:
            added += BARRED
        least = min(least, (added << SLOT_BITS) + np.int64(slot))
    return least & SLOT_MASK, least >> SLOT_BITS


@inlined
def _keep_if_best(loads: Loads, best: Any, best_tour: IntArray) -> None:
    makespan = sum_of_ends = 0.0
    for unit in range(len(loads.ends)):
        makespan = max(makespan, loads.ends[unit])
        sum_of_ends += loads.ends[unit]
    if (makespan, sum_of_ends) < (best.makespan, best.sum_of_ends):
        best.makespan, best.sum_of_ends = makespan, sum_of_ends
        position = 0
        for unit in range(len(loads.ends)):
            for slot in range(1, loads.lengths[unit] + 1):
                best_tour[position] = loads.orders[unit, slot]
                position += 1
            best_tour[position] = END_OF_UNIT
            position += 1


@inlined
def _accept_or_undo(
    walker: Rebuilder, latest_end: float, softness: float, allowance: float
) -> None:
    """The trial is accepted unless it raises the smooth makespan by more than the allowance."""
    trial, accepted = walker.trial, walker.accepted
    sum_before = sum_after = 0.0
    for unit in range(len(walker.touched)):
        exp_end = math.exp((accepted.ends[unit] + walker.handicap[unit] - latest_end) / softness)
        sum_before += exp_end
        if walker.touched[unit]:
            exp_end = math.exp((trial.ends[unit] + walker.handicap[unit] - latest_end) / softness)
        sum_after += exp_end
    is_accepted = sum_after <= sum_before * math.exp(allowance / softness)

    source, target = (trial, accepted) if is_accepted else (accepted, trial)
    for unit in range(len(walker.touched)):
        if not walker.touched[unit]:
            continue
        for slot in range(index(source.lengths[unit] + 2)):
            target.orders[unit, slot] = source.orders[unit, slot]
            target.products[unit, slot] = source.products[unit, slot]
        target.lengths[unit] = source.lengths[unit]
        target.ends[unit] = source.ends[unit]
        if is_accepted:
            for position in range(1, trial.lengths[unit] + 1):
                walker.unit_of[trial.orders[unit, position]] = unit
