"""What a plan costs at known times. Without crews and breaks it keeps its own sums, which a test
holds to the engine."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, inlined, inner, record
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.plans.timer import Timer, new_timer, time_plan
from batchsched_planner.engine.run_state import FREE, washing
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import cleaning_of
from batchsched_planner.search.annealing.memory import NEW_ORDER, Anchor
from batchsched_planner.search.annealing.move_price import most_in_sequence
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork

STUCK = 1000.0  # faults, for a task that waits for ever
EVERY_PLACE = 1 << 30

TIMED = record(  # a task of the plan
    [
        ("end", "f8"),
        ("completion", "f8"),
        ("ahead", "i8"),  # the task before it on its unit, or NO_TASK
        ("since_wash", "i8"),
        ("cleaning", "f4"),  # before it
        ("washing", "f4"),  # within it
    ]
)
SUMS = record(  # over the list, up to one of its places
    [("tardiness", "f8"), ("cleaning", "f8"), ("faults", "f8"), ("risk", "f8"), ("makespan", "f8")]
)
UNIT_STATE = record([("last", "i8"), ("free", "f8"), ("product", "i8"), ("since_wash", "i8")])


class Heat(NamedTuple):
    temperature: float
    fault_cost: float
    evenness: float  # the price of the units' mean end. It guides, and is no part of the cost.
    tidiness: float  # the price of cleaning, which also only guides
    focus: int = EVERY_PLACE  # Most moves begin at a task in this many first places.
    blur: float = 0.0  # in steps, for `blurred_costs.py`. With none, the true cost is used.
    value_at_risk: float = 0.0  # There, only cost above it counts (Rockafellar and Uryasev).


class Score(NamedTuple):
    """The less the better, and the first that differs decides."""

    faults: float  # broken rules
    risk: float  # of deadlines that are missed too often
    cost: float
    cleaning: float
    mean_end: float  # of the units. It guides a search across plans of equal makespan.


TOO_DEAR = Score(np.inf, 0.0, np.inf, 0.0, 0.0)  # for a plan that is not costed in full


@by_reference
class TimingCache(NamedTuple):
    """One walker's times and running sums, so that a move is costed from where it changes."""

    timed: Any  # (T,) TIMED
    sums: Any  # (T + 1,) SUMS
    units: Any  # (U,) UNIT_STATE
    timer: Timer | None  # None without crews and breaks, so that numba compiles nothing for them
    effort: FloatArray  # (1,) spent so far, in tasks placed
    least_last: IntArray  # (U, T + 1) for `departures`
    counts: IntArray  # (2, U) likewise


def new_timing_cache(network: TaskNetwork) -> TimingCache:
    tasks, units = network.options.shape
    room = (units, tasks + 1) if network.anchor.in_use else (0, 0)
    return TimingCache(
        timed=np.zeros(tasks, TIMED),
        sums=np.zeros(tasks + 1, SUMS),
        units=np.zeros(units, UNIT_STATE),
        timer=new_timer(network.origin) if network.needs_engine else None,
        effort=np.zeros(1),
        least_last=np.zeros(room, np.int64),
        counts=np.zeros((2, units), np.int64),
    )


@inner
def start_timing_cache(network: TaskNetwork, timing_cache: TimingCache) -> None:
    """Enter the work that is under way. Planned tasks wait for it as they do for each other."""
    for task in range(len(timing_cache.timed)):
        timing_cache.timed[task].completion = -np.inf
    first = timing_cache.sums[0]
    first.makespan = network.least_makespan
    for unit in range(len(timing_cache.units)):
        run = network.origin.runs[unit]
        if run.phase != FREE:
            completion = run.time + network.options[run.task, unit].wait_after
            timing_cache.timed[run.task].completion = completion
            first.makespan = max(first.makespan, completion)


@inlined
def known_score(
    network: TaskNetwork, plan: ListedPlan, timing_cache: TimingCache, changed_from: int
) -> Score:
    """The cache must hold the same plan up to the place `changed_from`."""
    if network.needs_engine:
        return _cost_on_the_engine(network, plan, timing_cache, timing_cache.timer)
    return _by_sums(network, plan, timing_cache, changed_from)


@inlined
def _by_sums(
    network: TaskNetwork, plan: ListedPlan, timing_cache: TimingCache, changed_from: int
) -> Score:
    plant, timed, units = network.plant, timing_cache.timed, timing_cache.units
    before = timing_cache.sums[changed_from]
    _units_at(network, plan, timing_cache, changed_from)
    tardiness, cleaning, faults = before.tardiness, before.cleaning, before.faults
    risk, makespan = before.risk, before.makespan
    for place in range(changed_from, len(plan.listed)):
        task = index(plan.listed[index(place)])
        unit = index(plan.unit_of[task])
        given, option = plant.tasks[task], network.options[task, unit]
        state, own = units[unit], timed[task]
        lead, within = cleaning_of(plant, unit, state.product, task), 0
        if lead < 0:
            lead, faults = 0, faults + 1
        if plant.units[unit].wash_time:
            lead, _, washes, state.since_wash = washing(
                plant, task, unit, state.product, state.since_wash
            )
            within = washes * plant.units[unit].wash_time
        start = max(max(state.free, network.origin.tasks[task].arrival) + lead, option.earliest)
        for link in range(given.first_before, given.first_behind):
            start = max(start, timed[index(plant.links[index(link)])].completion)
        end = start + option.duration + within
        completion = end + option.wait_after
        own.end, own.completion = end, completion
        own.ahead, own.since_wash = state.last, state.since_wash
        own.cleaning, own.washing = lead, within
        state.last, state.free, state.product = task, end, given.product

        tardiness += given.weight * max(completion - network.due[task], 0.0)
        cleaning, makespan = cleaning + lead + within, max(makespan, completion)
        if network.has_limits:
            faults += _missed(network, given, start, completion)
            risk += max(completion - option.safe_end, 0.0) / network.typical_duration
        sums = timing_cache.sums[index(place + 1)]
        sums.tardiness, sums.cleaning, sums.faults = tardiness, cleaning, faults
        sums.risk, sums.makespan = risk, makespan
    timing_cache.effort[0] += len(plan.listed) - changed_from + len(units)
    ends = 0.0
    for unit in range(len(units)):
        ends += units[unit].free
    cost = tardiness + plant.cleaning_weight * cleaning + plant.makespan_weight * makespan
    return Score(faults, risk, cost, cleaning, ends / len(units))


@inlined
def _units_at(
    network: TaskNetwork, plan: ListedPlan, timing_cache: TimingCache, place: int
) -> None:
    """Put each unit in the state that it has at this place of the list."""
    unknown = len(timing_cache.units)
    for unit in range(len(timing_cache.units)):
        state, run = timing_cache.units[unit], network.origin.runs[unit]
        state.last, state.free = NO_TASK, run.time
        state.product, state.since_wash = run.product, run.since_wash
    while place > 0 and unknown:
        place -= 1
        task = index(plan.listed[index(place)])
        state = timing_cache.units[index(plan.unit_of[task])]
        if state.last == NO_TASK:
            state.last, state.free, unknown = task, timing_cache.timed[task].end, unknown - 1
            state.product = network.plant.tasks[task].product
            state.since_wash = timing_cache.timed[task].since_wash


@inlined
def _missed(network: TaskNetwork, task: Any, start: float, completion: float) -> float:
    """The faults for a task's hard times. They grow with the delay, which shows the way."""
    faults, prices = 0.0, network.misses
    for delay in (start - task.fixed_start, completion - task.deadline):
        if delay > 1e-9:
            faults += prices.faults * (1 + delay / prices.steps)
    if completion > network.horizon + 1e-9:
        faults += 1 + (completion - network.horizon) / network.typical_duration
    return faults


@inlined
def _planned_or_held(network: TaskNetwork, plan: ListedPlan, place: int) -> int:
    """Places beyond the list stand for the units. NO_TASK for one that holds none."""
    if place < len(plan.listed):
        return plan.listed[place]
    run = network.origin.runs[place - len(plan.listed)]
    return NO_TASK if run.phase == FREE else run.task


@inner
def _cost_on_the_engine(
    network: TaskNetwork, plan: ListedPlan, timing_cache: TimingCache, timer: Timer | None
) -> Score:
    if timer is None:
        return TOO_DEAR
    plant, units = network.plant, len(timing_cache.units)
    for place in range(len(plan.listed) + units):
        task = _planned_or_held(network, plan, place)
        if task != NO_TASK:
            unit = plan.unit_of[task] if place < len(plan.listed) else place - len(plan.listed)
            mode, timer.unit_of[task] = plant.modes[task, unit], unit
            work = network.options[task, unit].duration - mode.setup
            timer.batch_time[task] = work / mode.batches
    cleaning, forbidden = time_plan(plant, network.origin, network.now, plan.listed, timer)
    timing_cache.effort[0] += network.task_effort * (len(plan.listed) + units)

    faults, risk, tardiness, makespan = np.float64(forbidden), 0.0, 0.0, network.least_makespan
    for place in range(len(plan.listed) + units):
        task = _planned_or_held(network, plan, place)
        if task == NO_TASK:
            continue
        completion, option = timer.completion[task], network.options[task, timer.unit_of[task]]
        timing_cache.timed[task].end = completion - option.wait_after
        if completion == np.inf:
            faults += STUCK
            continue
        tardiness += plant.tasks[task].weight * max(completion - network.due[task], 0.0)
        makespan = max(makespan, completion)
        if network.has_limits and place < len(plan.listed):
            faults += _missed(network, plant.tasks[task], timer.start[task], completion)
            risk += max(completion - option.safe_end, 0.0) / network.typical_duration
    ends = 0.0
    for unit in range(units):
        ends += timer.run_state.runs[unit].time
    cost = tardiness + plant.cleaning_weight * cleaning + plant.makespan_weight * makespan
    return Score(faults, risk, cost, cleaning, ends / units)


@inner
def departures(anchor: Anchor, plan: ListedPlan, timing_cache: TimingCache) -> tuple[int, float]:
    """From an earlier schedule: how many that are not allowed, and the price of the others.

    Tasks have moved or stayed as in `move_price.py`.
    """
    if not anchor.in_use:
        return 0, 0.0
    timing_cache.effort[0] += len(plan.listed) / 2
    taken, stayed = timing_cache.counts[0], timing_cache.counts[1]
    for unit in range(len(taken)):
        taken[unit] = stayed[unit] = 0
    thawed = moved = 0
    for task in plan.listed:
        unit, old = plan.unit_of[task], anchor.places[task]
        if taken[unit] < anchor.frozen[unit]:
            thawed += old.unit != unit or old.slot != taken[unit]
        taken[unit] += 1
        moved += old.unit != NEW_ORDER
        if old.unit == unit:
            stayed[unit] = most_in_sequence(timing_cache.least_last[unit], stayed[unit], old.slot)
    for unit in range(len(taken)):
        moved -= stayed[unit]
        thawed += max(anchor.frozen[unit] - taken[unit], 0)
    if anchor.price == np.inf:
        return thawed + moved, 0.0
    return thawed, anchor.price * moved


@inlined
def is_lower(one: Score, other: Score) -> bool:
    if abs(one.faults - other.faults) > 1e-12:
        return one.faults < other.faults
    if abs(one.risk - other.risk) > 1e-9:
        return one.risk < other.risk
    if abs(one.cost - other.cost) > 1e-9 * (1 + abs(one.cost)):
        return one.cost < other.cost
    return one.cleaning < other.cleaning
