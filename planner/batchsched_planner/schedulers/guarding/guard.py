"""Which choice would strand a task, or cost it a hard time. Every built-in scheduler asks here.

On one stage `chains.py` answers, and for multi-stage work `feasible_plan.py` does. The other is
None, so that numba does not compile it.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import hot, inlined
from batchsched_planner.engine.known import Known
from batchsched_planner.engine.plans.multi_stage_insertion import copy_list
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.schedulers.guarding.caution import NO_CAUTION, Caution
from batchsched_planner.schedulers.guarding.chains import chains_allow, chains_of, closed_to_demand
from batchsched_planner.schedulers.guarding.feasible_plan import feasible_plan_allows


@by_reference
class Guard(NamedTuple):
    is_reserved: BoolArray  # (T,) Only chains reserve tasks.
    chains: Any = None
    feasible_plan: Any = None  # a `TaskList`

    def copied(self) -> "Guard":
        if self.chains:
            return self._replace(chains=self.chains.copied())
        return self._replace(feasible_plan=self.feasible_plan.copy())


def guard_of(
    plant: PackedPlant,
    sequences: Sequence[Sequence[int]],
    last_product: IntArray,
    reserved: Collection[int] = (),
    caution: Caution = NO_CAUTION,
) -> Guard:
    """On one stage, with these sequences as its chains."""
    chains = chains_of(plant, sequences, last_product, reserved, caution)
    return Guard(chains.is_reserved, chains)


@inlined
def copy_guard(source: Guard, target: Guard) -> None:
    _copy_either(source.chains, source.feasible_plan, target)


@inlined
def _copy_either(chains: Any, feasible_plan: Any, target: Guard) -> None:
    if chains is not None:
        copy_array(chains.links, target.chains.links)
    if feasible_plan is not None:
        copy_list(feasible_plan, target.feasible_plan)


@inlined
def allows(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    """Whether the unit may take the task next. If so, and with `commit`, the guard follows."""
    return _either_allows(plant, guard.chains, guard.feasible_plan, known, task, unit, commit)


@inlined
def _either_allows(
    plant: PackedPlant,
    chains: Any,
    feasible_plan: Any,
    known: Known,
    task: int,
    unit: int,
    commit: bool,
) -> bool:
    if chains is not None:
        return chains_allow(plant, chains, known, task, unit, commit)
    return feasible_plan is not None and feasible_plan_allows(
        plant, known, feasible_plan, task, unit, commit
    )


@hot
def allows_from_python(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    return allows(plant, guard, known, task, unit, commit)


@hot
def closed_to_demand_from_python(plant: PackedPlant, guard: Guard) -> int:
    return closed_to_demand(plant, guard.chains)
