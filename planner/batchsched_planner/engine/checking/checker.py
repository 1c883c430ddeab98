"""Names each rule that a timed schedule breaks. It shares no logic with any scheduler."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN, NO_PRODUCT, SECONDS_PER
from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.checking.crew_check import Call, WorkingClock, clashes
from batchsched_planner.engine.checking.wash_check import Needs, calls_within, needs_of
from batchsched_planner.engine.reported.progress import Departed, Progress
from batchsched_planner.model.clock import as_text, in_time_unit, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import listed_tasks, quoted_task


class _LastWork(NamedTuple):
    """The work that a unit did last."""

    name: str  # in quotes
    product: int  # NO_PRODUCT if it is not known
    end: float


def broken_rules(
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    places: Mapping[Campaign, str] | None = None,
    fixed: Sequence[Campaign] = (),
    progress: Progress | None = None,
    since_wash: Sequence[int] | None = None,
    open_ended: Collection[Campaign] = (),
) -> list[str]:
    """One message for each broken rule. `fixed` work has happened, so it is not judged.

    With progress, the plant is its `plant_left`, and `since_wash` is each unit's after that work.
    The ends of `open_ended` campaigns were not given, so a wait for the crew may put them off.
    """
    whole = [campaign for campaign in fixed if campaign.order not in plant.rules.part_made]
    made = Counter(campaign.order for campaign in [*whole, *campaigns])
    found = lacking(plant, made, {campaign.order for campaign in fixed})
    complete = _completions(plant, campaigns, fixed) if plant.rules.waits_for else {}
    before: dict[int, _LastWork] = {}
    # By unit. Without `since_wash`, it is not known after work that has happened.
    unwashed: list[int | None] = [0] * len(plant.units)
    needed: dict[Campaign, tuple[float, Needs]] = {}  # with when the unit was free for it
    judged = set(campaigns)
    progress = progress or Progress()
    idle = progress.idle_units(plant)  # until their first campaign that is judged
    every: list[Campaign | Departed] = [*progress.departed, *fixed, *campaigns]
    for work in sorted(every, key=lambda work: (work.start, work.end)):
        unit, previous = work.unit, before.get(work.unit)
        last = previous.product if previous else plant.last_product[unit]
        if isinstance(work, Departed):
            product = NO_PRODUCT if work.product is None else work.product
            latest = _LastWork(f'"{work.name}"', product, work.end)
        else:
            latest = _LastWork(quoted_task(plant, work.order), plant.product[work.order], work.end)
        if isinstance(work, Campaign) and work in judged:
            cleaning = int(plant.cleaning(unit)[last, latest.product])
            free = previous.end if previous else 0
            if state := idle.pop(unit, None):
                free = state.free
                if state.cleaning is not None:
                    cleaning = int(state.cleaning[latest.product])
            needs = needs_of(plant, work, cleaning, unwashed[unit])
            unwashed[unit] = needs.since_wash
            needed[work] = free, needs
            faults = _faults(plant, work, previous, free, needs) + _too_soon(plant, work, complete)
            if made[work.order] > 1:
                faults.append(f"is made {made[work.order]} times. Keep one.")
            found += [f"{_place(places, work)}order {latest.name} {fault}" for fault in faults]
        else:
            unwashed[unit] = None if since_wash is None else since_wash[unit]
        if previous is None or work.end >= previous.end:
            before[unit] = latest
    if plant.rules.crews and needed and not found:  # Other faults would show here once more.
        for campaign, fault in _crew_faults(plant, needed, open_ended, progress):
            found.append(f"{_place(places, campaign)}{fault}")
    return found


def lacking(plant: ExtendedPlant, made: Collection[int], begun: Collection[int]) -> list[str]:
    """Once a stage has `begun`, those before it must be over, and need no row."""
    over = {earlier for task in begun for earlier in range(plant.route(task).start, task)}
    if missing := [task for task in range(plant.booked) if task not in made and task not in over]:
        each = "stage of each order" if plant.routes else "order"
        return [f"The schedule lacks {listed_tasks(plant, missing)}. Add a row for each {each}."]
    return []


def _place(places: Mapping[Campaign, str] | None, campaign: Campaign) -> str:
    return f"{places[campaign]}: " if places else ""


def _slack(plant: ExtendedPlant) -> float:
    """In steps. Dates are written to the second."""
    return min(1e-3, 1 / (plant.time_step * SECONDS_PER[plant.time_unit])) + 1e-9


def _completions(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], fixed: Sequence[Campaign]
) -> dict[int, tuple[float, int]]:
    """When each task ends, and the wait after it. Of the waits of several parts, the least."""
    complete: dict[int, tuple[float, int]] = {}
    for work in fixed:
        wait = int(plant.wait_after[work.order, work.unit])
        other_end, other_wait = complete.get(work.order, (work.end, wait))
        complete[work.order] = max(work.end, other_end), min(wait, other_wait)
    for work in campaigns:
        complete[work.order] = work.end, int(plant.wait_after[work.order, work.unit])
    return complete


def _too_soon(
    plant: ExtendedPlant, campaign: Campaign, complete: Mapping[int, tuple[float, int]]
) -> list[str]:
    faults = []
    for other in plant.rules.waits_for.get(campaign.order, ()):
        end, wait = complete.get(other, (-np.inf, 0))
        if campaign.start + 2 * _slack(plant) >= end + wait:
            continue
        what = f'"{plant.order_name(other)}", which it is after,'
        if other in plant.route(campaign.order):
            what = f'its stage "{plant.stage_name(other)}"'
        ends = "has ended and its wait_after is over" if wait else "ends"
        start, ready = (as_text(shown(plant, time)) for time in (campaign.start, end + wait))
        faults.append(f"starts at {start}, before {what} {ends} at {ready}.")
    return faults


def _crew_faults(
    plant: ExtendedPlant,
    needed: Mapping[Campaign, tuple[float, Needs]],
    open_ended: Collection[Campaign],
    progress: Progress,
) -> Iterator[tuple[Campaign, str]]:
    slack, of_task = 2 * _slack(plant), {campaign.order: campaign for campaign in needed}
    now, idle = progress.now, progress.idle_units(plant)
    span = (
        min(now, *(free for free, _ in needed.values())) - 1,
        max(each.end for each in needed) + 1,
    )

    def described(call: Call) -> str:
        what = "wash" if call.is_within or needed[of_task[call.task]][1].is_lengthened else "clean"
        when = f"{'during' if call.is_within else 'before'} {quoted_task(plant, call.task)}"
        start, end = (as_text(shown(plant, round(t, 2))) for t in (call.earliest, call.latest))
        return f'{what} "{plant.units[call.unit]}" {when} between {start} and {end}'

    for crew in plant.rules.crews:
        if crew.size >= len(crew.units) and not crew.calendar.shifts:
            continue
        at_work = {unit: WorkingClock(plant.rules.calendar(unit), *span) for unit in crew.units}
        clocks = {
            unit: WorkingClock(plant.rules.cleaning_calendar(unit), *span) for unit in crew.units
        }
        calls: list[Call] = []
        for campaign, (free, needs) in needed.items():
            unit = campaign.unit
            if unit in clocks and unit in idle and now < free == idle[unit].free:  # under way
                calls.append(
                    Call(now - slack, unit, free + slack, free - now, campaign.order, False)
                )
            if unit in clocks and needs.cleaning:
                calls.append(
                    Call(
                        earliest=free - slack,
                        unit=unit,
                        latest=campaign.start + slack,
                        steps=needs.cleaning,
                        task=campaign.order,
                        is_within=False,
                    )
                )
            is_known = needs.since_wash is not None and campaign not in open_ended
            if unit in clocks and needs.washes_after and is_known:
                washes = calls_within(plant, campaign, needs, at_work[unit], clocks[unit], slack)
                unmet = (c for c in washes if clocks[unit].after(c.earliest, c.steps) > c.latest)
                if crew.calendar.shifts and any(unmet):
                    fault = (
                        f'the shifts of the crew "{crew.name}" leave too little time to wash '
                        f'"{plant.units[unit]}" during {quoted_task(plant, campaign.order)}.'
                    )
                    yield campaign, f"{fault} Let it end later."
                else:
                    calls += washes
        for clash in clashes(calls, crew.size, clocks):
            work = ", and also ".join(map(described, clash))
            cure = "Leave more time for one of these."
            yield of_task[clash[0].task], f'the crew "{crew.name}" cannot {work}. {cure}'


def _faults(
    plant: ExtendedPlant, campaign: Campaign, previous: _LastWork | None, free: float, needs: Needs
) -> list[str]:
    """`free` is when the cleaning for it can begin."""
    order, unit, name = campaign.order, campaign.unit, plant.units[campaign.unit]
    slack, wait = _slack(plant), int(plant.wait_after[order, unit])
    start, faults = campaign.start + slack, []

    def at(steps: float) -> str:
        return as_text(shown(plant, steps))

    def lasting(steps: float) -> str:
        return f"{in_time_unit(plant, steps):.6g} {plant.time_unit}"

    batches = plant.batches[order, unit]
    shortest = plant.setup[order, unit] + batches * plant.batch_time_min[order, unit]
    if washes := len(needs.washes_after):
        shortest += washes * plant.rules.washes[unit].time
    given = _working_time(plant, unit, campaign.start, campaign.end)
    if batches == 0:
        faults.append(f'is on "{name}", which has no recipe for it or is not its unit. Move it.')
    elif given + 2 * slack < shortest:
        least = f"needs at least {lasting(shortest)}"
        if washes:
            least += f", with {washes} wash{'es' * (washes > 1)}"
        faults.append(f'gets {lasting(given)} on "{name}", and {least}.')
    elif _whole_batches(plant, campaign, slack) < batches:
        faults.append(f'has a batch that does not fit before a break on "{name}".')
    if not _working_time(plant, unit, start, start + slack):
        faults.append(f'starts during a break on "{name}".')
    fixed, deadline = plant.rules.fixed_starts.get(order), plant.rules.deadlines.get(order)
    if deadline is not None and campaign.end + wait - slack > deadline:
        late = f'ends at {at(campaign.end)} on "{name}", '
        if wait:
            late += f"and with its wait_after is complete at {at(campaign.end + wait)}, "
        late += f"after its deadline at {at(deadline)}"
        faults.append(late + (f", behind {previous.name}." if previous else "."))
    # A fixed start is also the release, unless it is lost and has been put off.
    if fixed is not None and not min(plant.release[order], fixed) <= start <= fixed + 2 * slack:
        moved = f"starts at {at(campaign.start)}, and not at its fixed start at {at(fixed)}"
        faults.append(moved + (f", behind {previous.name}." if previous else "."))
    elif start < plant.release[order]:
        faults.append(f"starts before its release at {at(plant.release[order])}.")
    if start < plant.unit_release[unit]:
        faults.append(f'starts before "{name}" is released at {at(plant.unit_release[unit])}.')
    if campaign.end + wait - slack > plant.horizon and plant.horizon_is_given:
        ends = "is complete, with its wait_after," if wait else "ends"
        faults.append(f"{ends} after the horizon at {at(plant.horizon)}.")

    last = previous.product if previous else plant.last_product[unit]
    cleaning = plant.cleaning(unit)[last, plant.product[order]]
    after = (previous.name if previous else f'"{plant.products[last]}"') + f' on "{name}"'
    if cleaning == FORBIDDEN:
        pair = f'"{plant.products[last]}" to "{plant.products[plant.product[order]]}"'
        faults.append(f"follows {after}, but {pair} is forbidden.")
    if previous and start < previous.end:
        faults.append(f"overlaps {after}, which ends at {at(previous.end)}.")
    elif needs.cleaning and _time_to_clean(plant, unit, free, max(start, free)) < needs.cleaning:
        ends = "" if unit in plant.rules.calendars else f" at {at(free + needs.cleaning)}"
        if (crew := plant.rules.crew_of(unit)) and crew.calendar.shifts:
            ends = f', since the crew "{crew.name}" works only in its shifts'
        kind = "wash that is due" if needs.is_lengthened else "cleaning"
        faults.append(f"starts before the {kind} after {after} ends{ends}.")
    return faults


def _stretches(plant: ExtendedPlant, unit: int, start: float, end: float) -> FloatArray:
    """The unit's windows, cut to these two times."""
    windows = plant.rules.calendar(unit).windows(end)
    first, past = bisect_right(windows[:, 1], start), bisect_left(windows[:, 0], end)
    return windows[first:past].clip(start, end)


def _working_time(plant: ExtendedPlant, unit: int, start: float, end: float) -> float:
    if unit not in plant.rules.calendars:
        return end - start
    return float(np.diff(_stretches(plant, unit, start, end)).sum())


def _time_to_clean(plant: ExtendedPlant, unit: int, start: float, end: float) -> float:
    """The unit's working time in which its crew works too."""
    crew = plant.rules.crew_of(unit)
    if crew is None or not crew.calendar.shifts:
        return _working_time(plant, unit, start, end)
    return sum(crew.calendar.working_time(*each) for each in _stretches(plant, unit, start, end))


def _whole_batches(plant: ExtendedPlant, campaign: Campaign, slack: float) -> float:
    """How many of the shortest batches have room after the setup, with none across a break."""
    order, unit = campaign.order, campaign.unit
    if unit not in plant.rules.calendars or not plant.rules.unbroken[order, unit]:
        return np.inf
    lengths = np.diff(_stretches(plant, unit, campaign.start, campaign.end)).ravel()
    after_setup = np.minimum(lengths, (lengths.cumsum() - plant.setup[order, unit]).clip(0))
    return float(((after_setup + 2 * slack) // plant.batch_time_min[order, unit]).sum())
