"""The library's `Turns`, with the guard to say which choices are open."""

from abc import ABC, abstractmethod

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
    assign_from_python,
    known_at_the_start,
)
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.engine.playing import reveal_observed
from batchsched_planner.model.packed import pack
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.chains import catch_up
from batchsched_planner.schedulers.guarding.feasible_plan import (
    catch_up_plan,
    must_take_from_python,
)
from batchsched_planner.schedulers.guarding.guard import allows_from_python
from batchsched_planner.schedulers.guarding.reservations import first_guard


class GuardKeeper:
    """Keeps a guard up to date from any step of an episode, whoever made the choices."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant, self.packed = plant, pack(plant)
        self._first_guard = first_guard(plant, margin=0)
        self._begin()

    def turns(self, seen: ExtendedObservation) -> Turns:
        choice_undone = (seen.unbegun & (self.known.tasks["status"] == BEGUN)).any()
        went_back = self.plant.rules.is_multi_stage and seen.time < self.known.clock["now"][0]
        if seen.time == 0 or went_back or choice_undone:
            self._begin()
        return (_MultiStageTurns if self.plant.rules.is_multi_stage else _ChainTurns)(seen, self)

    def _begin(self) -> None:
        self.guard, self.known = self._first_guard.copy(), known_at_the_start(self.packed)


class _GuardedTurns(Turns, ABC):
    def __init__(self, seen: ExtendedObservation, keeper: GuardKeeper) -> None:
        super().__init__(seen)
        self._packed, self._guard, self._known = keeper.packed, keeper.guard, keeper.known
        self._catch_up(seen)

    def strands(self, order: int, unit: int) -> bool:
        return not self._allows(int(order), int(unit), commit=False)

    def choose(self, order: int, unit: int) -> None:
        super().choose(order, unit)
        if order != self.plant.idle:
            self._allows(int(order), int(unit), commit=True)
            assign_from_python(self._packed, self._known, int(order), int(unit))

    def _allows(self, task: int, unit: int, commit: bool) -> bool:
        return bool(allows_from_python(self._packed, self._guard, self._known, task, unit, commit))

    @abstractmethod
    def _catch_up(self, seen: ExtendedObservation) -> None: ...


class _ChainTurns(_GuardedTurns):
    def may_idle(self, unit: int) -> bool:
        """A unit with a reserved order must not let its time slip."""
        first = self._guard.chains.links["next"][self.plant.idle + unit]
        has_reserved = first < self.plant.idle and self._guard.chains.is_reserved[first]
        return not (has_reserved and self.has_choice(unit)) and super().may_idle(unit)

    def _catch_up(self, seen: ExtendedObservation) -> None:
        tasks, units = self._known.tasks, self._known.units
        self._known.clock["now"], tasks["arrival"] = seen.time, seen.arrival
        has_come = seen.arrival <= seen.time
        tasks["status"] = np.select([seen.waiting, has_come], [WAITING, BEGUN], NOT_COME)
        units["last_product"], units["last_end"] = seen.last_product, seen.last_end
        catch_up(self._packed, self._guard.chains, self._known)


class _MultiStageTurns(_GuardedTurns):
    def candidates(self, unit: int) -> IntArray:
        """A task that is still blocked is among them if a hard time needs its crew called now."""
        tasks, needed = super().candidates(unit), self._must_take(unit)
        return tasks if needed == NO_TASK else np.union1d(tasks, [needed])

    def may_idle(self, unit: int) -> bool:
        return self._must_take(unit) == NO_TASK and super().may_idle(unit)

    def _must_take(self, unit: int) -> int:
        plan = self._guard.feasible_plan
        return int(must_take_from_python(self._packed, self._known, plan, int(unit)))

    def _catch_up(self, seen: ExtendedObservation) -> None:
        running = self._known.units["running"]
        ended = (running != NO_TASK) & (running != seen.running)
        reveal_observed(self._packed, self._known, seen, ended)
        self._take_in_choices_of_others(seen)
        catch_up_plan(self._packed, self._known, self._guard.feasible_plan)

    def _take_in_choices_of_others(self, seen: ExtendedObservation) -> None:
        known, feasible_plan = self._known, self._guard.feasible_plan
        tasks, links, runs = known.tasks, known.run_state.tasks, known.run_state.runs
        if (unseen := (seen.ended != UNFINISHED) & (tasks["status"] != BEGUN)).any():
            tasks["status"][unseen] = BEGUN
            for task, before in seen.plant.rules.waits_for.items():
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
