"""Which choices keep every rule.

For each unit the guard holds a chain: a valid sequence, which together cover all waiting orders.
A choice is allowed if the chains can be mended after it, so the head of a chain always is, and no
order is ever stranded. Orders with hard times stand at the front, as `bookings.py` booked them.
"""

import numpy as np

from batchsched.dispatch.bookings import bookings, first_plan
from batchsched.dispatch.layout import HOME, NEXT, NOBODY, PREVIOUS, PRODUCT, Model, State
from batchsched.planner.problem import Sequences
from batchsched.plant import Plant
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import inlined, inner
from batchsched.timing.campaigns import Facts, cleaning_of, nominal_end
from batchsched.timing.plain import open_places


def first_chains(plant: Plant) -> tuple[IntArray, list[int]]:
    """The chains at time 0, and the booked orders."""
    booked = bookings(plant)
    sequences = _filled_in(plant, booked) if plant.has_forbidden_sequences else booked
    if sequences is None:
        booked, sequences = bookings(plant, bridged=True), first_plan(plant)
    count = len(plant.orders)
    chains = np.full((4, count + len(plant.units)), NOBODY)
    chains[PRODUCT] = np.r_[plant.product, plant.last_product]
    for unit, sequence in enumerate(sequences):
        ring = [count + unit, *sequence]
        chains[NEXT, ring], chains[PREVIOUS, ring] = np.roll(ring, -1), np.roll(ring, 1)
        chains[HOME, ring] = unit
    return chains, [order for sequence in booked for order in sequence]


def _filled_in(plant: Plant, booked: Sequences) -> Sequences | None:
    """Every other order, put in wherever it may stand. None if that leaves some over."""
    sequences, taken = [list(each) for each in booked], {order for each in booked for order in each}
    waiting = [order for order in range(plant.booked) if order not in taken]

    def put_in(order: int) -> bool:
        for unit in sorted(
            np.flatnonzero(plant.can_make[order]).tolist(), key=lambda u: len(sequences[u])
        ):
            places = open_places(plant, unit, plant.last_product[unit], sequences[unit], order)
            if places.size and places[-1] >= len(booked[unit]):
                sequences[unit].insert(places[-1], order)
                return True
        return False

    while len(left := [order for order in waiting if not put_in(order)]) < len(waiting):
        waiting = left
    return None if left else tuple(map(tuple, sequences))


@inlined
def _may_follow(facts: Facts, chains: IntArray, unit: int, node: int, after: int) -> bool:
    """The end of a chain may follow anything."""
    return (
        after >= len(facts.product) or cleaning_of(facts, unit, chains[PRODUCT, node], after) >= 0
    )


@inlined
def _unlink(chains: IntArray, order: int) -> None:
    before, after = chains[PREVIOUS, order], chains[NEXT, order]
    chains[NEXT, before], chains[PREVIOUS, after], chains[HOME, order] = after, before, NOBODY


@inner
def link(facts: Facts, model: Model, chains: IntArray, order: int) -> bool:
    """Put an order into any chain where it may stand, behind the booked ones."""
    for unit in range(len(facts.unit_release)):
        head = len(facts.product) + unit
        after = head
        while facts.recipes[order, unit, 0]:
            before = chains[PREVIOUS, after]
            if _may_follow(facts, chains, unit, before, order) and _may_follow(
                facts, chains, unit, order, after
            ):
                chains[NEXT, before] = chains[PREVIOUS, after] = order
                chains[PREVIOUS, order], chains[NEXT, order], chains[HOME, order] = (
                    before,
                    after,
                    unit,
                )
                return True
            if before == head or model.is_booked[before]:
                break
            after = before
    return False


@inner
def _overrun(facts: Facts, model: Model, state: State, unit: int, first: int, now: float) -> float:
    """Of the unit's bookings at nominal times, if the order `first` goes before them."""
    chains, total = state.chains, 0.0
    product, end = state.units[unit].last_product, state.units[unit].last_end
    if first != NOBODY:
        end = max(end, state.orders[first].arrival)
        end = nominal_end(facts, first, unit, product, end, now)[1] + model.margin
        product = facts.product[first]
    order = chains[NEXT, len(facts.product) + unit]
    while order < len(facts.product) and model.is_booked[order]:
        ready, end = nominal_end(facts, order, unit, product, end, now)
        kind = model.kinds[order]
        total += max(ready - kind.latest_start, 0.0) + max(end - kind.deadline, 0.0)
        product, order = facts.product[order], chains[NEXT, order]
    return total


@inner
def _closed_to_demand(facts: Facts, model: Model, chains: IntArray) -> int:
    """How many rows of demand could bring an order that may follow nothing."""
    closed = 0
    for order in model.demand_orders:
        found = False
        for unit in range(len(facts.unit_release)):
            node = head = len(facts.product) + unit
            while facts.recipes[order, unit, 0] and not found:
                found, node = _may_follow(facts, chains, unit, node, order), chains[NEXT, node]
                if node == head:
                    break
        closed += not found
    return closed


@inlined
def copy_chains(source: IntArray, target: IntArray) -> None:
    for row in range(len(source)):
        for node in range(source.shape[1]):
            target[row, node] = source[row, node]


@inner
def allows(
    facts: Facts, model: Model, state: State, order: int, unit: int, now: float, commit: bool
) -> bool:
    """Whether the unit may take the order next. If so, and with `commit`, the chains follow."""
    chains, count = state.chains, len(facts.product)
    head, home = count + unit, chains[HOME, order]
    first = chains[NEXT, head]
    if order != first and first < count and model.is_booked[first]:
        at_best = _overrun(facts, model, state, unit, np.int64(NOBODY), now)
        if _overrun(facts, model, state, unit, order, now) > at_best:
            return False
    if model.is_booked[order] and order != first:
        return False
    minds_demand = now < model.demand_until and not model.is_booked[order]
    closed = _closed_to_demand(facts, model, chains) if minds_demand else 0

    copy_chains(chains, state.saved_chains)
    gap, displaced, valid = chains[PREVIOUS, order], 0, True
    if home != NOBODY:
        _unlink(chains, order)
    chains[PRODUCT, head] = facts.product[order]
    for node in (head if home == NOBODY else gap, head):  # where two orders are newly neighbours
        owner = chains[HOME, node]
        while valid and not _may_follow(facts, chains, owner, node, chains[NEXT, node]):
            state.displaced[displaced] = after = chains[NEXT, node]
            valid, displaced = not model.is_booked[after], displaced + 1
            _unlink(chains, after)
    while valid and displaced:
        left = 0
        for at in range(displaced):
            state.displaced[left] = state.displaced[at]
            left += not link(facts, model, chains, state.displaced[at])
        valid, displaced = left < displaced, left
    if valid and minds_demand:
        valid = _closed_to_demand(facts, model, chains) <= closed
    if not (valid and commit):
        copy_chains(state.saved_chains, chains)
    return valid
