"""A plan of multi-stage work, as it is followed: one list of tasks, with a unit for each."""

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import hot
from batchsched_planner.engine.known import BEGUN, NO_TASK, Known, assign, is_idle
from batchsched_planner.engine.plans.listed_plan import TaskList, next_on, task_list_of
from batchsched_planner.engine.plans.player import holds_off
from batchsched_planner.engine.plans.task_lists import in_one_list
from batchsched_planner.model.packed import PackedPlant, cleaning_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.feasible_plan import catch_up_plan
from batchsched_planner.schedulers.guarding.room_for_demand import (
    closed_to_demand_from_python,
    keeps_room,
)
from batchsched_planner.schedulers.replanners.follower import Judge
from batchsched_planner.schedulers.replanners.multi_stage_search import MultiStageSearch
from batchsched_planner.search.multi_stage.network import ListedPlan

MANY_TASKS = 150  # Replan after more than `tasks // MANY_TASKS` events.


class MultiStagePlan:
    """A `FollowedPlan`."""

    def __init__(
        self, plant: ExtendedPlant, search: MultiStageSearch, first_plan: Sequences
    ) -> None:
        self.search, self.packed, self.known = search, search.packed, search.known
        self._plant = plant
        self._plan = task_list_of(plant, first_plan, search.expected, self.known)

    @property
    def patience(self) -> int:
        return int(self._plan.length[0]) // MANY_TASKS

    def hear_news(self) -> bool:
        return bool(catch_up_plan(self.packed, self.known, self._plan))

    def start_next_tasks(self) -> None:
        _take_heads(self.packed, self.known, self._plan)

    def revise(self, judge: Judge) -> None:
        known, plan = self.known, self._plan
        tasks = plan.tasks[: plan.length[0]]
        has_begun = known.tasks["status"][tasks] == BEGUN
        if has_begun.all():
            return
        self.search.catch_up(plan.outlook.origin)
        best = judge(ListedPlan(tasks[~has_begun], plan.unit_of.copy())).plan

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

    def _closed(self) -> int:
        """How far the plan is closed to new orders, of which the search knows nothing."""
        if not (self._plant.rules.demand and self._plant.has_forbidden_sequences):
            return 0
        return int(closed_to_demand_from_python(self.packed, self.known, self._plan))


@hot
def _take_heads(plant: PackedPlant, known: Known, plan: TaskList) -> None:
    for unit in range(len(known.units)):
        if is_idle(known, unit):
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
