"""A unit's sequence in many scenarios, among breaks and with deadlines.

Times are counted on the unit's own clock, which stands still during a break. On that clock work
simply adds up, and a break is a point at which a batch may have to begin. Only the few breaks
between the soonest scenario and the latest can matter, so all scenarios are timed side by side.
"""

from typing import Any

import numpy as np

from batchsched.support.compiled import index, inlined, inner, signed
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.engine.timing import worked
from batchsched_planner.model.packed import OPENS, WORKED_BEFORE, windows_of
from batchsched_planner.search.annealing.memory import Samples, Shop, Workspace

f32 = np.float32
i32 = np.int32
SCENARIOS_PER_EFFORT = 96  # A loop over this many scenarios counts as one unit of effort.
HALF_A_FAULT = 0.05  # Missing in this share of scenarios too many counts as half a fault.
PRICE_OF_NEARNESS = 0.02  # at most, as a share of the cost


@inlined
def risk_and_price(work: Workspace, sides: int) -> tuple[float, float]:
    """With the first `sides` changes made: the faults for deadlines, and a factor on the cost.

    The faults stay below 1, that of any broken rule. The factor keeps a plan clear of the limit
    where that costs little, since other scenarios would put it on the wrong side half the time.
    """
    excess = nearness = 0.0
    for unit in range(len(work.units)):
        row = unit
        for side in range(sides):
            if work.changes[side].unit == index(unit):
                row = len(work.units) + side
        last = work.checkpoints[work.last_checkpoint[row]]
        excess, nearness = excess + last.excess, nearness + last.nearness
    return excess / (excess + HALF_A_FAULT), 1 + PRICE_OF_NEARNESS * nearness / (1 + nearness)


@inlined
def checkpoint_at(work: Workspace, unit: int, slot: int) -> int:
    if slot == 0:
        return 2 * len(work.checkpoint_of) + unit
    return signed(work.checkpoint_of[work.slots[unit, slot].order])


@inlined
def adopt_trial(work: Workspace, order: int) -> None:
    """The order's two checkpoints change roles."""
    work.checkpoint_of[order] ^= 1


@inner
def load_unit(shop: Shop, samples: Samples, work: Workspace, unit: int) -> None:
    """Time the whole of a unit's sequence."""
    past, length = checkpoint_at(work, unit, 0), work.units[unit].length
    low, high = np.inf, -np.inf
    for scenario, time in enumerate(samples.worked_by_last_end[unit]):
        work.worked[past, scenario] = time
        low, high = min(low, time), max(high, time)
    work.checkpoints[past].low, work.checkpoints[past].high = low, high
    orders = work.new_orders[0, :length]
    for position in range(length):
        orders[position] = work.slots[unit, position + 1].order
    sample_among_breaks(shop, samples, work, unit, unit, signed(0), orders, np.inf, 0.0)
    for order in orders:
        adopt_trial(work, order)


@inner
def sample_among_breaks(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    row: int,
    unit: int,
    keep: int,
    new_orders: Any,
    most: float,
    fault_cost: float,
) -> float:
    """As `sample_unit`. Returns a lower bound on what the new orders add to the mean tardiness.

    It gives up, and returns infinity, once that and the price of their risk are above `most`.
    """
    table, windows = shop.plant.units[unit].cleaning_table, windows_of(shop.plant, unit)
    before, product = checkpoint_at(work, unit, keep), work.slots[unit, keep].product
    tardiness_kept, loops = work.checkpoints[before].tardiness, 2
    window = _window_at(windows, work.checkpoints[before].low)
    effort_per_loop = 1 + len(work.costs) // SCENARIOS_PER_EFFORT
    for order in new_orders:
        job = shop.jobs[unit, order]
        cleaning = max(shop.plant.cleaning_tables[table, product, job.product], 0)
        after = signed(work.checkpoint_of[order] ^ 1)
        work.checkpoints[after] = work.checkpoints[before]
        loops += _run(shop, samples, work, unit, order, cleaning, window, before, after)
        state = work.checkpoints[after]
        while _break_after(windows, window) < state.low:
            window += 1
        loops += _judge(shop, samples, work, unit, order, window, before, after)
        before, product = after, job.product
        risk = state.excess / (state.excess + HALF_A_FAULT)
        if state.tardiness - tardiness_kept + fault_cost * risk > most:
            work.totals[0].effort += loops * effort_per_loop
            return np.inf

    last = work.checkpoints[before]
    if keep or len(new_orders):
        loops += _to_calendar(windows, window, last.high, work.worked[before], work.ends[row])
    else:
        copy_array(samples.last_end[unit], work.ends[row])
    copy_array(work.tardiness_so_far[before], work.tardiness[row])
    work.last_checkpoint[row] = before
    work.totals[0].effort += loops * effort_per_loop
    return float(last.tardiness - tardiness_kept)


@inlined
def _break_after(windows: Any, window: int) -> float:
    """On the unit's clock. The last window never closes."""
    return windows[index(window + 1), WORKED_BEFORE] if window + 1 < len(windows) else np.inf


@inlined
def _window_at(windows: Any, time: float) -> int:
    """The first window that does not close before this time on the unit's clock."""
    window, span = 0, len(windows)
    while span > 1:
        half = span >> 1
        window += half * (windows[index(window + half), WORKED_BEFORE] < time)
        span -= half
    return window


@inlined
def _run(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    unit: int,
    order: int,
    cleaning: int,
    window: int,
    before: int,
    after: int,
) -> int:
    """Fill in the order's ends on the unit's clock. Returns the number of loops that it took."""
    job, mode = shop.jobs[unit, order], shop.plant.modes[shop.task_of[order], unit]
    windows, rows = windows_of(shop.plant, unit), samples.rows[job.campaign]
    ends, state = work.worked[after], work.checkpoints[after]
    released = worked(windows, job.earliest)
    by_batch = rows.by_batch
    setup, unbroken = (mode.setup, mode.unbroken) if by_batch else (i32(0), i32(0))
    _make_ready(work.worked[before], ends, f32(cleaning), f32(released), f32(setup))
    low = max(state.low + cleaning, released) + setup
    high = max(state.high + cleaning, released) + setup
    loops = 2
    for row in range(rows.first, rows.first + rows.count):
        while _break_after(windows, window) <= low:
            window += 1
        # The last two breaks that a batch may meet share its loop.
        upcoming = window
        first, second = _break_after(windows, upcoming), _break_after(windows, upcoming + 1)
        while by_batch:
            for point in (first, second):
                high = max(high, point) if point < high + unbroken else high
            if _break_after(windows, upcoming + 2) >= high + unbroken:
                break
            _wait_for_room(ends, f32(unbroken), f32(first), f32(second))
            upcoming, loops = upcoming + 2, loops + 1
            first, second = _break_after(windows, upcoming), _break_after(windows, upcoming + 1)
        _add_batch(ends, samples.duration[row], f32(unbroken), f32(first), f32(second))
        low, high, loops = low + rows.shortest, high + rows.longest, loops + 1
    state.low, state.high = _range_of(ends)
    return loops


@inlined
def _judge(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    unit: int,
    order: int,
    window: int,
    before: int,
    after: int,
) -> int:
    """Add the order's tardiness and its risk. Returns the number of loops that it took."""
    windows, promise = windows_of(shop.plant, unit), samples.promises[order]
    ends, state, count = work.worked[after], work.checkpoints[after], len(work.costs)
    earlier, tardiness = work.tardiness_so_far[before], work.tardiness_so_far[after]
    loops, weight = 1, shop.jobs[unit, order].weight
    if shop.completion_weight or state.high > worked(windows, promise.soonest_due):
        loops += 1 + _to_calendar(windows, window, state.high, ends, work.scratch)
        late = _add_tardiness(work.scratch, samples.due[order], f32(weight), earlier, tardiness)
        state.tardiness += weight * late / count
        if shop.completion_weight:
            state.tardiness += shop.completion_weight * _add_completion_cost(
                work.scratch, f32(shop.completion_weight), tardiness
            )
    else:
        copy_array(earlier, tardiness)
    if promise.deadline < np.inf:
        misses = _count_above(ends, f32(worked(windows, promise.deadline))) / count
        state.excess += max(misses - promise.misses, 0.0)
        state.nearness += min(max(2 * misses / (promise.misses + 1e-9) - 1, 0.0), 1.0)
    return loops


@inlined
def _to_calendar(windows: Any, window: int, high: float, on_clock: Any, times: Any) -> int:
    """For ends that lie in this window or a later one. Returns the number of loops that it took."""
    _shift_after_breaks(on_clock, times, windows, window, True)
    loops = 1
    while _break_after(windows, window + 2) < high:
        window, loops = window + 2, loops + 1
        _shift_after_breaks(on_clock, times, windows, window, False)
    return loops


@inlined
def _time_lost_before(windows: Any, window: int) -> Any:
    row = index(min(window, len(windows) - 1))
    return f32(max(windows[row, OPENS], 0.0) - windows[row, WORKED_BEFORE])


@inner
def _shift_after_breaks(on_clock: Any, times: Any, windows: Any, window: int, fresh: bool) -> None:
    """Those in the two windows after this one, or beyond. If `fresh`, those in this one too."""
    first, second = f32(_break_after(windows, window)), f32(_break_after(windows, window + 1))
    lost = _time_lost_before(windows, window)
    lost_by_first = _time_lost_before(windows, window + 1)
    lost_by_second = _time_lost_before(windows, window + 2)
    for scenario in range(len(times)):
        time, so_far = on_clock[scenario], times[scenario]
        end = time + lost if fresh else so_far
        end = time + lost_by_first if time > first else end
        times[scenario] = time + lost_by_second if time > second else end


@inner
def _make_ready(before: Any, ends: Any, cleaning: Any, released: Any, setup: Any) -> None:
    for scenario in range(len(ends)):
        ends[scenario] = max(before[scenario] + cleaning, released) + setup


@inlined
def _with_room(time: Any, unbroken: Any, point: Any) -> Any:
    """A batch that would not fit before a break begins after it."""
    return max(time, point) if time + unbroken > point else time


@inner
def _wait_for_room(ends: Any, unbroken: Any, first: Any, second: Any) -> None:
    for scenario in range(len(ends)):
        ends[scenario] = _with_room(_with_room(ends[scenario], unbroken, first), unbroken, second)


@inner
def _add_batch(ends: Any, times: Any, unbroken: Any, first: Any, second: Any) -> None:
    for scenario in range(len(ends)):
        start = _with_room(_with_room(ends[scenario], unbroken, first), unbroken, second)
        ends[scenario] = start + times[scenario]


@inner
def _range_of(times: Any) -> tuple[float, float]:
    """In whole numbers, as are the sums below: loops that gather floats are not vectorised."""
    least, most = i32(2**31 - 1), i32(0)
    for scenario in range(len(times)):
        whole = i32(times[scenario])
        least, most = min(least, whole), max(most, whole)
    return float(least), float(most) + 1


@inner
def _add_tardiness(ends: Any, due: Any, weight: Any, earlier: Any, tardiness: Any) -> int:
    steps_late = 0
    for scenario in range(len(ends)):
        late = max(ends[scenario] - due[scenario], f32(0))
        tardiness[scenario] = earlier[scenario] + weight * late
        steps_late += int(i32(late))
    return steps_late


@inner
def _add_completion_cost(ends: Any, completion_weight: Any, tardiness: Any) -> float:
    """Returns the mean end."""
    steps = 0
    for scenario in range(len(ends)):
        tardiness[scenario] += completion_weight * ends[scenario]
        steps += int(i32(ends[scenario]))
    return steps / len(ends)


@inner
def _count_above(times: Any, limit: Any) -> int:
    count = 0
    for scenario in range(len(times)):
        count += times[scenario] > limit
    return count
