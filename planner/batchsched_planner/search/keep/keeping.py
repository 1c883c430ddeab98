"""An earlier schedule that is to be kept, and which orders have moved from their place in it."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from batchsched.milp.problem import Sequences
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.search.result import Move


class Kept(NamedTuple):
    """An earlier schedule, and the terms on which it may change. Times are in steps."""

    sequences: Sequences
    starts: Mapping[int, float]  # by order
    freeze: float | None = None  # from now
    move_cost: float | None = None  # in the plant's time unit, as every cost that users see
    prepared_for: Mapping[int, float] = MappingProxyType({})  # as in `FixedPlan`
    now: float = 0  # from which it was planned
    names: frozenset[str] = frozenset()  # of all its orders, also on units that have gone

    def starts_to_freeze_by(self, now: float) -> dict[int, float]:
        """Until time moves on, a frozen order stays frozen even if it has slipped."""
        return {**self.starts, **(self.prepared_for if abs(now - self.now) < 1e-3 else {})}


def moved_orders(before: Sequences, after: Sequences) -> list[int]:
    """The fewest orders that must be taken out and put back to turn one into the other."""
    known_before = {order for sequence in before for order in sequence}
    moved = []
    for old, new in zip(before, after, strict=True):
        stayed = _still_in_sequence(old, new)
        moved += [order for order in new if order in known_before and order not in stayed]
    return moved


def orders_moved(before: Sequences, after: Sequences) -> int:
    return len(moved_orders(before, after))


def moves_from(kept: Kept, schedule: FixedPlan) -> tuple[Move, ...]:
    """The soonest first, since the shop floor must hear of those first."""
    old_unit = {order: unit for unit, orders in enumerate(kept.sequences) for order in orders}
    planned = {
        campaign.order: campaign
        for campaign, status in zip(schedule.campaigns, schedule.statuses(), strict=True)
        if status == "planned"
    }
    moves = [
        Move(order, old_unit[order], planned[order].unit, kept.starts[order], planned[order].start)
        for order in moved_orders(kept.sequences, schedule.sequences)
    ]
    return tuple(sorted(moves, key=lambda move: min(move.old_start, move.start)))


def put_back(order: int, before: Sequences, after: Sequences) -> Iterator[Sequences]:
    """`after` with one move undone. Where other orders have filled the gap that this one left, it
    may go before them or behind them."""
    unit = next(unit for unit, sequence in enumerate(before) if order in sequence)
    others = [[other for other in sequence if other != order] for sequence in after]
    queue, stayed = others[unit], _still_in_sequence(before[unit], others[unit])
    was_ahead = stayed.intersection(before[unit][: before[unit].index(order)])
    first = max((at + 1 for at, other in enumerate(queue) if other in was_ahead), default=0)
    last = next((at for at in range(first, len(queue)) if queue[at] in stayed), len(queue))
    for place in sorted({first, last}):
        others[unit] = [*queue[:place], order, *queue[place:]]
        yield tuple(map(tuple, others))


def _still_in_sequence(old: Sequence[int], new: Sequence[int]) -> set[int]:
    """The most orders of a unit that follow each other as they did, by patience sorting."""
    old_turn = {order: turn for turn, order in enumerate(old)}
    least_last: list[int] = []  # for each length, the least turn that such a run can end in
    previous: dict[int, int | None] = {}  # by turn
    for turn in (old_turn[order] for order in new if order in old_turn):
        length = bisect_left(least_last, turn)
        previous[turn] = least_last[length - 1] if length else None
        least_last[length : length + 1] = [turn]
    stayed, last = set(), least_last[-1] if least_last else None
    while last is not None:
        stayed.add(old[last])
        last = previous[last]
    return stayed
