"""A cost that guides the search among crews and breaks, where each scenario is dear to time.

The true cost leaps where work slips past a night, a weekend or a deadline, and gives no warning.
Here each leap is spread over some working time to either side. The cost is a plain mean over the
scenarios, so a move can be dropped as soon as the first few speak clearly against it.
"""

from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import FREE
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import CLOSES, OPENS, PackedPlant
from batchsched_planner.search.multi_stage.costs import Heat
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.scenario_timer import SCENARIO_EFFORT, time_scenario
from batchsched_planner.search.multi_stage.stints import ScenarioTimer, lay_out, new_scenario_timer

CLEARLY = 0.8  # standard errors, by which a move must look too dear to be dropped
MEMORY = 50  # moves, over which the scatter is averaged
NEVER = 1e9  # steps, for a task that waits for ever


@by_reference
class Blurring(NamedTuple):
    """One walker's."""

    timer: ScenarioTimer
    present: FloatArray  # (S,) the cost of its plan in each scenario
    trial: FloatArray  # (S,) and of the move on trial
    scatter: FloatArray  # (1,) of a move's rise from scenario to scenario
    effort: FloatArray  # (1,) of the last call


def new_blurring(network: TaskNetwork, scenarios: int) -> Blurring:
    return Blurring(new_scenario_timer(network), *np.zeros((2, scenarios)), *np.zeros((2, 1)))


@inner
def blurred_cost(
    network: TaskNetwork,
    draws: Draws,
    plan: ListedPlan,
    blurring: Blurring,
    heat: Heat,
    first: int,
    most: float,
) -> tuple[float, int]:
    """The cost, and the count of forbidden successions. The scenarios are taken in turn from the
    `first`, and the cost is infinite once the two look to come to more than `most`."""
    timer, size, effort = blurring.timer, draws.size, SCENARIO_EFFORT * len(plan.listed)
    cleaning, forbidden = lay_out(network, plan, timer)
    present = rises = squares = 0.0
    for each in range(size):
        present += blurring.present[each] / size
    for timed in range(1, size + 1):
        each, blurring.effort[0] = (first + timed) % size, effort * (timed + 0.5)
        time_scenario(network, draws, draws.first + each, plan, timer)
        blurring.trial[each] = _cost(
            network, draws, draws.first + each, plan, timer, heat, cleaning
        )
        rise = blurring.trial[each] - blurring.present[each]
        rises, squares = rises + rise, squares + rise**2
        # The standard error of a sample that is drawn from so few, and not put back.
        error = blurring.scatter[0] * np.sqrt(1 / timed - 1 / size)
        if present + rises / timed - CLEARLY * error + heat.fault_cost * forbidden > most:
            return np.inf, forbidden
    if most < np.inf:
        scatter = np.sqrt(max(squares / size - (rises / size) ** 2, 0.0))
        blurring.scatter[0] += (scatter - blurring.scatter[0]) / MEMORY
    return present + rises / size, forbidden


@inlined
def _cost(
    network: TaskNetwork,
    draws: Draws,
    scenario: int,
    plan: ListedPlan,
    timer: ScenarioTimer,
    heat: Heat,
    cleaning: float,
) -> float:
    """In the scenario that has just been timed, with the prices that only guide."""
    plant, blur, guides = network.plant, heat.blur, heat.tidiness * cleaning
    cost, makespan = draws.sunk[scenario] + plant.cleaning_weight * cleaning, network.least_makespan
    for last_task in timer.last_tasks:
        if last_task == NO_TASK:
            break
        task = index(last_task)
        row, unit = index(draws.row_of[task]), index(plan.unit_of[task])
        end, wait = min(timer.completion[task], NEVER), network.options[task, unit].wait_after
        end += _blurring(plant, unit, timer.last_window[task], end - wait, blur)
        late, makespan = end - draws.due[row, scenario], max(makespan, end)
        if late > -blur:
            late = late if late > blur else (late + blur) ** 2 / (4 * blur)
            cost += plant.tasks[task].weight * late
        if draws.miss_prices[row]:  # Where all miss, their delay shows the way.
            past = (end - draws.promises[row].deadline) / blur
            miss = min(max(1 + past, 0.0), 2.0) / 2 + 0.1 * max(past, 0.0)
            guides += draws.miss_prices[row] * miss
    for each in range(len(timer.units)):
        state, run = timer.units[each], network.origin.runs[each]
        end = state.time + _blurring(plant, index(each), state.window, state.time, blur)
        guides += heat.evenness * end / len(timer.units)
        if run.phase != FREE:
            makespan = max(makespan, min(timer.completion[run.task], NEVER))
    cost += plant.makespan_weight * makespan
    return max(cost - heat.value_at_risk, 0.0) / draws.beta + guides


@inlined
def _blurring(plant: PackedPlant, unit: int, window: int, time: float, blur: float) -> float:
    """How much later a time falls on average, with up to `blur` steps of work more or less."""
    windows, later = plant.windows, 0.0
    ahead, work = window, max(windows[window, CLOSES] - time, 0.0)
    while work < blur:
        pause = windows[ahead + index(1), OPENS] - windows[ahead, CLOSES]
        later += pause * (blur - work) ** 2
        ahead += index(1)
        work += windows[ahead, CLOSES] - windows[ahead, OPENS]
    behind, work = window, max(time - windows[window, OPENS], 0.0)
    while work < blur and behind > index(plant.units[unit].first_window):
        pause = windows[behind, OPENS] - windows[behind - index(1), CLOSES]
        later -= pause * (blur - work) ** 2
        behind -= index(1)
        work += windows[behind, CLOSES] - windows[behind, OPENS]
    return later / (2 * blur**2)
