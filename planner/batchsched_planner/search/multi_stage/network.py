"""A problem of multi-stage work, as compiled code reads it. Times are in steps.

A plan is one list of tasks and a unit for each. Each unit makes its tasks in the order of the
list, and each task stands behind all that it waits for. So no plan can deadlock.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import nominal_scenario
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import record
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import ENDING, FREE, RunState
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.search.annealing.draws import exponential_quantiles
from batchsched_planner.search.annealing.memory import NEW_ORDER, PLACE, Anchor, Samples
from batchsched_planner.search.problem import MissPrices, PlanningProblem

ENGINE_EFFORT = 8.0  # to time a task on the engine
CALL_EFFORT = 0.6  # more for each unit, to find the one that has called a crew first

OPTION = record(  # a task on a unit
    [
        ("duration", "f8"),  # with its setup, and without washes; 0 if the unit cannot make it
        ("earliest", "f8"),  # start, by the releases and by the tasks before it that have ended
        ("wait_after", "f8"),
        ("safe_end", "f8"),  # by when it should be complete, to keep its deadline by chance
        ("campaign", "i8"),  # its row in `Draws.duration`
    ]
)


@by_reference
class ListedPlan(NamedTuple):
    listed: IntArray  # (n,)
    unit_of: IntArray  # (T,)

    def copy(self) -> "ListedPlan":
        return ListedPlan(self.listed.copy(), self.unit_of.copy())

    def copy_from(self, other: "ListedPlan") -> None:
        self.listed[:], self.unit_of[:] = other

    def sequences(self, units: int) -> Sequences:
        on_units = self.unit_of[self.listed]
        return tuple(tuple(self.listed[on_units == unit].tolist()) for unit in range(units))


@by_reference
class TaskNetwork(NamedTuple):
    plant: PackedPlant
    origin: RunState  # with the work that is under way
    now: float
    options: Any  # (T, U) OPTION
    units_of: IntArray  # (T, U) each task's units, fastest first
    unit_count: IntArray  # (T,) how many of those can make it
    due: FloatArray  # (T,)
    least_makespan: float  # by the work that has ended
    horizon: float  # infinite unless the plant gives one
    typical_duration: float
    needs_engine: bool  # Crews and breaks take the engine's timer. Otherwise, sums will do.
    task_effort: float  # to time one task, where plain sums take 1
    has_limits: bool  # any hard time, safe end or horizon
    misses: MissPrices
    anchor: Anchor  # with a place for each of the T tasks
    exponentials: FloatArray  # draws for Metropolis' rule
    end_price: float = 0.0  # of each step of the units' mean end, to leave room for new orders


@by_reference
class Draws(NamedTuple):
    """A pool of scenarios, side by side, in float32. A search uses a part of it at a time."""

    duration: Any  # (campaigns, pool)
    row_of: IntArray  # (T,) each task's row in the next two
    due: Any  # (n, pool)
    promises: Any  # (n,) PROMISE
    miss_prices: FloatArray  # (n,) of a missed deadline, in `blurred_costs.py`
    last_end: Any  # (U, pool) of the run that each unit is ending
    sunk: Any  # (pool,) tardiness of work that is fixed
    beta: float
    first: int  # the scenarios in use
    size: int  # 0 for a search at known times


def draws_of(samples: Samples, tasks: IntArray, task_count: int) -> Draws:
    row_of = np.zeros(task_count, np.int64)
    row_of[tasks] = np.arange(len(tasks))
    return Draws(
        duration=samples.duration,
        row_of=row_of,
        due=samples.due,
        promises=samples.promises,
        miss_prices=np.zeros(len(tasks)),
        last_end=samples.last_end,
        sunk=samples.sunk,
        beta=samples.beta,
        first=0,
        size=len(samples.sunk),
    )


def network_of(problem: PlanningProblem, anchor: Anchor | None = None) -> TaskNetwork:
    plant, tasks = problem.plant, problem.orders
    whole_plant, done = problem.past or (plant, Progress())
    packed = pack(plant, max(problem.now, problem.last_end.max()))
    origin = known_after(whole_plant, packed, done).run_state
    is_timed = np.isin(origin.runs["phase"], (FREE, ENDING))
    origin.runs["time"][is_timed] = problem.last_end[is_timed]
    completion = done.ends(whole_plant, nominal_scenario(whole_plant))[0] + done.waits_after(plant)
    completion[origin.runs["task"][origin.runs["phase"] != FREE]] = 0

    options = np.zeros(problem.duration.shape, OPTION)
    options["duration"], options["wait_after"] = problem.duration, plant.wait_after
    options["earliest"] = np.maximum(problem.earliest, origin.tasks["ready"][:, None])
    options["safe_end"] = np.inf if problem.safe_ends is None else problem.safe_ends
    options["campaign"] = np.cumsum(plant.can_make).reshape(plant.can_make.shape) - 1
    durations = np.where(problem.duration > 0, problem.duration, np.inf)
    typical_duration = float(durations[tasks].min(axis=1).mean())

    places, frozen = np.zeros(len(plant.orders), PLACE), np.zeros(len(plant.units), np.int64)
    places["unit"] = NEW_ORDER
    if anchor:
        places[tasks] = anchor.places
    misses = problem.misses or MissPrices(1.0, typical_duration)
    needs_engine = bool(plant.rules.calendars or plant.rules.crews)
    looked_at = len(plant.units) if plant.rules.crews else 0
    return TaskNetwork(
        plant=packed,
        origin=origin,
        now=float(problem.now),
        options=options,
        units_of=np.argsort(durations, axis=1, kind="stable"),
        unit_count=(problem.duration > 0).sum(axis=1),
        due=problem.due.astype(float),
        least_makespan=float(completion.max(initial=0)),
        horizon=float(plant.horizon) if plant.horizon_is_given else np.inf,
        typical_duration=typical_duration,
        needs_engine=needs_engine,
        task_effort=ENGINE_EFFORT + CALL_EFFORT * looked_at if needs_engine else 1.0,
        has_limits=plant.rules.has_hard_times or plant.horizon_is_given,
        misses=MissPrices(float(misses.faults), float(misses.steps)),
        anchor=anchor._replace(places=places) if anchor else Anchor(places, frozen, 0.0, False),
        exponentials=exponential_quantiles(),
    )
