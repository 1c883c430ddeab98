"""The library's `Turns` for multi-stage work, where a feasible plan says which choices are open."""

import numpy as np

from batchsched.masks import Turns
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.known import (
    BEGUN,
    BLOCKED,
    NO_TASK,
    NOT_COME,
    WAITING,
    Known,
    assign_from_python,
    known_at_the_start,
    reveal_from_python,
)
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.feasible_plan import (
    must_take_from_python,
    take_in_new_orders_from_python,
)
from batchsched_planner.schedulers.guarding.guard import Guard, allows_from_python
from batchsched_planner.schedulers.guarding.reservations import first_guard


class MultiStageTurns(Turns):
    def __init__(
        self, observation: ExtendedObservation, packed: PackedPlant, guard: Guard, known: Known
    ) -> None:
        super().__init__(observation)
        self._packed, self._guard, self._known = packed, guard, known

    def candidates(self, unit: int) -> IntArray:
        """A task that is still blocked is among them if a hard time needs its crew called now."""
        tasks, needed = super().candidates(unit), self._must_take(unit)
        return tasks if needed == NO_TASK else np.union1d(tasks, [needed])

    def strands(self, order: int, unit: int) -> bool:
        return not self._allows(order, unit, commit=False)

    def may_idle(self, unit: int) -> bool:
        return self._must_take(unit) == NO_TASK and super().may_idle(unit)

    def choose(self, order: int, unit: int) -> None:
        super().choose(order, unit)
        if order != self.plant.idle:
            self._allows(order, unit, commit=True)
            assign_from_python(self._packed, self._known, int(order), int(unit))

    def _allows(self, task: int, unit: int, commit: bool) -> bool:
        return bool(
            allows_from_python(self._packed, self._guard, self._known, int(task), int(unit), commit)
        )

    def _must_take(self, unit: int) -> int:
        return int(
            must_take_from_python(self._packed, self._known, self._guard.feasible_plan, int(unit))
        )


class FeasiblePlanKeeper:
    """Keeps a feasible plan up to date from any step of an episode, whoever made the choices."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant, self._packed = plant, pack(plant)
        self._first_guard = first_guard(plant, margin=0)
        self._begin()

    def turns(self, seen: ExtendedObservation) -> Turns:
        choice_undone = (seen.unbegun & (self._known.tasks["status"] == BEGUN)).any()
        if seen.time == 0 or seen.time < self._known.clock["now"][0] or choice_undone:
            self._begin()
        known, packed = self._known, self._packed
        tasks, running = known.tasks, known.units["running"]
        has_come = (seen.arrival != NEVER) & (tasks["status"] == NOT_COME)
        news = np.flatnonzero(has_come | (seen.due != tasks["due"]))
        ended = (running != NO_TASK) & (running != seen.running)
        down, due = seen.down, seen.due.astype(np.int64)
        reveal_from_python(packed, known, float(seen.time), ended, down, news, due)
        self._take_in_choices_of_others(seen)
        take_in_new_orders_from_python(packed, known, self._guard.feasible_plan)
        return MultiStageTurns(seen, packed, self._guard, known)

    def _begin(self) -> None:
        self._guard, self._known = self._first_guard.copied(), known_at_the_start(self._packed)

    def _take_in_choices_of_others(self, seen: ExtendedObservation) -> None:
        known, feasible_plan = self._known, self._guard.feasible_plan
        tasks, links, runs = known.tasks, known.run_state.tasks, known.run_state.runs
        if (unseen := (seen.ended != UNFINISHED) & (tasks["status"] != BEGUN)).any():
            tasks["status"][unseen] = BEGUN
            for task, before in self.plant.rules.waits_for.items():
                links["waits"][task] = np.count_nonzero(seen.ended[list(before)] == UNFINISHED)
            is_ready = np.isfinite(seen.ready)
            links["ready"][is_ready] = tasks["release"][is_ready] = seen.ready[is_ready]
            tasks["status"][is_ready & (tasks["status"] == BLOCKED)] = WAITING
        for unit in np.flatnonzero(known.units["running"] == NO_TASK).tolist():
            if not seen.free[unit]:
                feasible_plan.unit_of[seen.running[unit]] = unit
                assign_from_python(self._packed, known, int(seen.running[unit]), unit)
                runs["time"][unit] = seen.last_end[unit]
            known.units["last_end"][unit] = seen.last_end[unit]
            known.units["last_product"][unit] = runs["product"][unit] = seen.last_product[unit]
            runs["since_wash"][unit] = seen.since_wash[unit]
