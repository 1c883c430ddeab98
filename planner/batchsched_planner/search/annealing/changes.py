"""How a move is written down, so that it can be costed before it is made.

A move has one side for each unit that it changes, so one or two. Each side is a CHANGE in
`work.changes`: the unit keeps its first slots, and pieces of the old sequences follow them.
"""

from typing import Any, NamedTuple

from batchsched.support.compiled import index, inlined
from batchsched_planner.search.annealing.memory import Workspace

# How many units a move changes.
NO_MOVE = 0
ONE_UNIT = 1
TWO_UNITS = 2


class SlotRange(NamedTuple):
    """Orders that follow each other on a unit. An empty run is the gap before its first slot."""

    unit: int
    first: int
    size: int


@inlined
def replace_run(work: Workspace, side: int, lost: SlotRange, gained: SlotRange) -> None:
    """A unit loses one run, and takes a run of another unit in its place."""
    change = work.changes[side]
    change.unit, change.keep, change.piece_count = lost.unit, lost.first - 1, 0
    add_piece(change, gained.unit, gained.first, gained.first + gained.size)
    add_piece(change, lost.unit, lost.first + lost.size, work.units[lost.unit].length + 1)


@inlined
def swap_on_one_unit(work: Workspace, early: SlotRange, late: SlotRange) -> int:
    """Two runs change places, in whichever order they are given. Returns the number of sides."""
    if late.first < early.first:
        early, late = late, early
    unit = early.unit
    early_stop = min(early.first + early.size, late.first)  # The runs must not overlap.
    # Of the two runs and the orders between them, two must be there for anything to change.
    parts = int(early.first < early_stop) + int(early_stop < late.first) + int(late.size > 0)
    if parts < 2:
        return NO_MOVE
    change = work.changes[0]
    change.unit, change.keep, change.piece_count = unit, early.first - 1, 0
    add_piece(change, unit, late.first, late.first + late.size)
    add_piece(change, unit, early_stop, late.first)
    add_piece(change, unit, early.first, early_stop)
    add_piece(change, unit, late.first + late.size, work.units[unit].length + 1)
    return ONE_UNIT


@inlined
def add_piece(change: Any, unit: int, first: int, stop: int) -> None:
    """Append a unit's slots from `first` to just before `stop`, unless there are none."""
    piece = index(change.piece_count)
    change.piece_unit[piece] = unit
    change.piece_first[piece] = first
    change.piece_stop[piece] = stop
    # An empty piece is written but not counted. Every move comes here several times, and the
    # processor could not predict an `if`.
    change.piece_count += first < stop


@inlined
def list_new_orders(work: Workspace, side: int) -> int:
    """Write the orders that follow a change's kept slots to `work.new_orders`, and count them."""
    change = work.changes[side]
    count = 0
    for piece in range(change.piece_count):
        for slot in range(change.piece_first[piece], change.piece_stop[piece]):
            work.new_orders[side, index(count)] = work.slots[change.piece_unit[piece], slot].order
            count += 1
    return count
