"""Which units wait for their crew at `now`, and in which order. Times are in steps.

The idle ones could all ask at `now`, but the unit that has waited longest is to be served first,
be it idle or in the middle of an order. So they ask in turn just before `now`, while their crew is
held until then.
"""

from collections.abc import Mapping, Sequence

from batchsched_planner.engine.plain.plain_run_state import PastCall, PlainRunState
from batchsched_planner.engine.reported.idle_units import ROUNDING, IdleUnit, time_to_clean
from batchsched_planner.engine.reported.running_work import RunningWork
from batchsched_planner.model.plant import ExtendedPlant

AN_INSTANT = 1e-4  # steps: too short to show, and long enough to put calls for a crew in order


def crew_queue(
    plant: ExtendedPlant,
    idle: Mapping[int, IdleUnit],
    running: Sequence[RunningWork],
    for_past_work: Sequence[PastCall],
    now: float,
) -> tuple[list[PastCall], dict[int, float]]:
    """All that has kept the crews busy, and when each unit that waits for one asks."""
    if not now:
        return list(for_past_work), {}
    calls, waiting_since, asks_at = list(for_past_work), {}, {}
    for unit, (since, free, _, steps_spent) in idle.items():
        if not plant.rules.crew_of(unit):
            continue
        if free > now:  # Its cleaning is under way.
            calls.append(PastCall(since, unit, time_to_clean(plant, unit, since, free), free))
            continue
        waiting_since[unit] = since
        if steps_spent:
            calls.append(PastCall(since, unit, steps_spent, now))
    waiting_since |= _washes_not_begun(plant, running, calls, now)

    def place_in_the_queue(unit: int) -> tuple[float, float, int]:
        """After each stop, it has asked again."""
        since = waiting_since[unit]
        stops = plant.rules.cleaning_calendar(unit).breaks(since, now)
        return stops.max(initial=since), since, unit

    for crew in plant.rules.crews:
        waiting = sorted(waiting_since.keys() & crew.units, key=place_in_the_queue)
        if len(waiting) > 1 and crew.size < len(crew.units):
            # A unit that stands still holds nobody, so each of them has to try.
            calls += [PastCall(now - 2 * AN_INSTANT, unit, 1, now) for unit in waiting] * crew.size
            for turn, unit in enumerate(waiting):
                asks_at[unit] = now - AN_INSTANT * (1 - turn / len(waiting))
    return sorted(calls), asks_at


def _washes_not_begun(
    plant: ExtendedPlant, running: Sequence[RunningWork], calls: Sequence[PastCall], now: float
) -> dict[int, float]:
    """By unit, when the next wash of its running work fell due, if at nominal times its crew
    cannot have come to it yet."""
    runs = {work.unit: work.run_from_next_wash() for work in running if work.needs_its_crew}
    due = {unit: run.time for unit, run in runs.items() if run.time < now}
    if not due:
        return {}
    state = PlainRunState(plant)
    state.past_calls += sorted(calls)
    for unit in due:
        state.runs[unit] = runs[unit]
    while call := state.first_call():
        state.serve(call[1])
    begun = {stop.unit for stop in state.stops if stop.start < now - ROUNDING}
    return {unit: time for unit, time in due.items() if unit not in begun}
