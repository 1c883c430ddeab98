"""Replanning multi-stage work from the last plan, at each piece of news and at a fixed effort."""

import time
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import hot
from batchsched_planner.engine.known import BEGUN, NO_TASK, Known, assign
from batchsched_planner.engine.plans.multi_stage_insertion import (
    TaskList,
    drop_ended,
    next_on,
    task_list_of,
)
from batchsched_planner.engine.plans.outlook import Expected, expected_of, look_from
from batchsched_planner.engine.plans.player import holds_off
from batchsched_planner.engine.plans.task_lists import in_one_list
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import known_now
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.packed import PackedPlant, cleaning_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.room_for_demand import (
    closed_to_demand_from_python,
    keeps_room,
    take_in_new_orders,
)
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.search.annealing.memory import no_samples
from batchsched_planner.search.multi_stage.anneal import TALLY, Heat, Walker, anneal
from batchsched_planner.search.multi_stage.costs import new_timing_cache
from batchsched_planner.search.multi_stage.moves import new_draft
from batchsched_planner.search.multi_stage.network import (
    Draws,
    ListedPlan,
    TaskNetwork,
    draws_of,
    network_of,
)
from batchsched_planner.search.multi_stage.rules import only_the_makespan_counts
from batchsched_planner.search.multi_stage.sampled_costs import new_sheet
from batchsched_planner.search.multi_stage.tabu import graph_of, tabu_search
from batchsched_planner.search.multi_stage.walkers import Scored, better
from batchsched_planner.search.problem import MissPrices, PlanningProblem

EFFORT_PER_TASK = 4000  # of one replanning, for each task that waits
MOST_EFFORT = 300_000  # of one replanning, which bounds the time of a decision
TEMPERATURES = (0.003, 0.03, 0.005)  # in typical campaigns, at the mean weight
FOCUS = 4  # tasks for each unit: what comes later will be planned again before it matters
MANY_TASKS = 150  # Replan after more than `tasks // MANY_TASKS` events.
# A missed hard time delays an order, but a forbidden sequence strands it. So never trade them.
FAULTS_PER_MISS = 1e-4


@lru_cache(maxsize=4)
def _of_every_task(plant: ExtendedPlant, stretch: float | None) -> tuple[TaskNetwork, Expected]:
    """With no `stretch`, the times are those for a search over scenarios."""
    problem = PlanningProblem.of_every_order(plant)
    if not plant.rules.has_hard_times:
        problem = replace(problem, duration=expected_durations(plant) * (stretch or 1))
    elif stretch:  # Stretched durations would show hard times as lost, although they can be kept.
        problem = replace(problem, duration=expected_durations(plant)).with_safe_ends(reacting=True)
    network = network_of(problem)
    misses = MissPrices(FAULTS_PER_MISS, network.typical_duration)
    return network._replace(misses=misses), expected_of(plant)


class MultiStageReplanner:
    """A `Decider`. It plans again at expected times. `seconds` counts the search."""

    def __init__(
        self,
        plant: ExtendedPlant,
        first_plan: Sequences,
        margins: Margins,
        effort: float = 1.0,
        done: Progress | None = None,
        in_scenarios: bool = False,
    ) -> None:
        network, expected = _of_every_task(plant, None if in_scenarios else margins.stretch)
        self.packed, self.seconds = network.plant, 0.0
        self.known = known_now(plant, self.packed, done or Progress())
        self._plant, self._effort = plant, effort
        self._plan = task_list_of(plant, first_plan, expected, self.known)
        mean_weight = float(plant.weight.mean())
        self._network = network._replace(
            origin=self._plan.outlook.origin,
            options=network.options.copy(),
            end_price=(margins.end_price + margins.completion_weight)
            * mean_weight
            * len(plant.units),
        )
        self._typical_cost = network.typical_duration * (mean_weight or 1)
        self._timing_cache, self._sheet = (
            new_timing_cache(self._network),
            new_sheet(self._network, 0),
        )
        self._known_times = draws_of(no_samples(), np.zeros(0, np.int64), len(plant.orders))
        self._news_heard, self._searches = float("inf") if done else 0.0, 0

    def decide(self) -> None:
        known, clock = self.known, self.known.clock[0]
        has_come = _hear_news(self.packed, known, self._plan)
        self._news_heard += has_come or (
            self._plant.uncertain and bool(clock["task_news"] or clock["unit_news"])
        )
        is_idle = (known.units["running"] == NO_TASK) & (known.units["down"] == 0)
        if not is_idle.any():
            return  # News can wait until a unit has a choice.
        if self._news_heard > self._plan.length[0] // MANY_TASKS:
            self._plan_again()
        _take_heads(self.packed, known, self._plan)

    def _plan_again(self) -> None:
        known, plan, network = self.known, self._plan, self._network
        tasks = plan.tasks[: plan.length[0]]
        has_begun = known.tasks["status"][tasks] == BEGUN
        if has_begun.all():
            return
        began, now = time.perf_counter(), float(known.clock["now"][0])
        earliest = network.options["earliest"]
        np.maximum(earliest, known.tasks["release"].clip(now)[:, None], out=earliest)
        self._network = network._replace(now=now, due=known.tasks["due"].copy())
        effort = self._effort * min(EFFORT_PER_TASK * len(tasks), MOST_EFFORT)
        best = self._improved(ListedPlan(tasks[~has_begun], plan.unit_of.copy()), effort)

        closed_before, old_tasks, old_units = self._closed(), tasks.copy(), plan.unit_of.copy()
        plan.unit_of[best.listed], held = best.unit_of[best.listed], tasks[has_begun]
        in_turn = np.r_[held, best.listed]
        # A held task must stand behind those that it waits for, unless it began out of turn.
        if known.run_state.tasks["waits"][held].any():
            sequences = ListedPlan(in_turn, plan.unit_of).sequences(len(known.units))
            rank = {task: place for place, task in enumerate(in_turn.tolist())}
            if len(multi_stage := in_one_list(self._plant, sequences, rank)) == len(in_turn):
                in_turn = np.array(multi_stage, np.int64)
        plan.tasks[: len(in_turn)], plan.length[0] = in_turn, len(in_turn)
        if self._closed() > closed_before:
            plan.tasks[: len(old_tasks)], plan.unit_of[:] = old_tasks, old_units
        self._news_heard, self.seconds = 0.0, self.seconds + time.perf_counter() - began

    def _closed(self) -> int:
        """How far the plan is closed to new orders, of which the search knows nothing."""
        if not (self._plant.rules.demand and self._plant.has_forbidden_sequences):
            return 0
        return int(closed_to_demand_from_python(self.packed, self.known, self._plan))

    def _improved(self, plan: ListedPlan, effort: float) -> ListedPlan:
        network = self._network
        if network.end_price or not only_the_makespan_counts(network, plan.listed):
            return self._annealed(plan, self._known_times, effort).plan
        self._searches += 1
        graph, found = graph_of(network, plan, self._searches), plan.copy()
        tabu_search(network, graph, found, np.inf, float(effort))
        return better(*(self._annealed(each, self._known_times, 0) for each in (plan, found))).plan

    def _annealed(self, plan: ListedPlan, draws: Draws, effort: float) -> Scored:
        """With no effort, the plan as it stands."""
        draft, tally = new_draft(plan), np.zeros(1, TALLY)
        walker = Walker(plan.copy(), plan.copy(), draft, self._timing_cache, self._sheet, tally)
        found = []
        self._searches += 1
        walker.draft.random[0] = self._searches
        cost, focus = self._typical_cost, FOCUS * len(self._plant.units)
        evenness = 0.05 * self.packed.makespan_weight
        for temperature in TEMPERATURES if effort else (1.0,):
            heat = Heat(temperature * cost, 1e3 * cost / FAULTS_PER_MISS, evenness, 0.0, focus)
            score = anneal(self._network, draws, walker, heat, effort / len(TEMPERATURES))
            found.append(Scored(score, walker.best.copy()))
        return min(found, key=lambda each: each.rank)


@hot
def _hear_news(plant: PackedPlant, known: Known, plan: TaskList) -> bool:
    """Bring the plan and its origin up to date, and say whether a new order has come."""
    has_come = take_in_new_orders(plant, known, plan)
    drop_ended(known, plan)
    look_from(plant, known, plan.outlook.origin)
    return has_come


@hot
def _take_heads(plant: PackedPlant, known: Known, plan: TaskList) -> None:
    for unit in range(len(known.units)):
        if known.units[unit].running == NO_TASK and not known.units[unit].down:
            task = next_on(known, plan, unit, np.int64(0))[0]
            may_follow = task != NO_TASK and (
                cleaning_of(plant, unit, known.units[unit].last_product, task) >= 0
            )
            if not may_follow or holds_off(plant, known, task, unit):
                continue
            if keeps_room(plant, known, plan, task):
                assign(plant, known, task, unit)
            else:
                known.clock[0].wake = min(known.clock[0].wake, plant.demand_until)
