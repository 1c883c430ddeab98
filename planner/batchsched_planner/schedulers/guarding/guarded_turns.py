"""The library's `Turns`, with the guard to say which choices are open."""

import numpy as np

from batchsched.masks import Turns
from batchsched_planner.engine.known import BEGUN, NOT_COME, WAITING, Known, known_at_the_start
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.chains import catch_up
from batchsched_planner.schedulers.guarding.guard import Guard, allows_from_python
from batchsched_planner.schedulers.guarding.reservations import first_guard


class GuardedTurns(Turns):
    def __init__(
        self, observation: ExtendedObservation, packed: PackedPlant, guard: Guard, known: Known
    ) -> None:
        super().__init__(observation)
        self._packed, self._guard, self._known = packed, guard, known

    def strands(self, order: int, unit: int) -> bool:
        return not self._allows(order, unit, commit=False)

    def may_idle(self, unit: int) -> bool:
        """A unit with a reserved order must not let its time slip."""
        first = self._guard.chains.links["next"][self.plant.idle + unit]
        has_reserved = first < self.plant.idle and self._guard.is_reserved[first]
        return not (has_reserved and self.has_choice(unit)) and super().may_idle(unit)

    def choose(self, order: int, unit: int) -> None:
        super().choose(order, unit)
        if order != self.plant.idle:
            self._allows(order, unit, commit=True)
            self._known.tasks["status"][order] = BEGUN

    def _allows(self, order: int, unit: int, commit: bool) -> bool:
        return bool(
            allows_from_python(
                self._packed, self._guard, self._known, int(order), int(unit), commit
            )
        )


class ChainKeeper:
    """Keeps a guard up to date from any step of an episode, whoever made the choices."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant, self._packed = plant, pack(plant)
        self._first_guard = first_guard(plant, margin=0)
        self._guard, self._known = self._first_guard.copied(), known_at_the_start(self._packed)

    def turns(self, seen: ExtendedObservation) -> Turns:
        tasks, units = self._known.tasks, self._known.units
        choice_undone = (seen.waiting & (tasks["status"] == BEGUN)).any()
        if seen.time == 0 or choice_undone:
            self._guard = self._first_guard.copied()
        self._known.clock["now"], tasks["arrival"] = seen.time, seen.arrival
        has_come = seen.arrival <= seen.time
        tasks["status"] = np.select([seen.waiting, has_come], [WAITING, BEGUN], NOT_COME)
        units["last_product"], units["last_end"] = seen.last_product, seen.last_end
        catch_up(self._packed, self._guard.chains, self._known)
        return GuardedTurns(seen, self._packed, self._guard, self._known)
