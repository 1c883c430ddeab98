"""Which choice would strand a task, or cost it a hard time. Every built-in scheduler asks here.

On one stage `chains.py` answers, and for multi-stage work `feasible_plan.py` does. The other is
None, so that numba does not compile it, and then allows everything.
"""

from typing import Any, NamedTuple

from batchsched.support.compiled import hot, inlined
from batchsched_planner.engine.known import Known
from batchsched_planner.engine.plans.listed_plan import copy_list
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.schedulers.guarding.chains import chains_allow
from batchsched_planner.schedulers.guarding.feasible_plan import feasible_plan_allows


@by_reference
class Guard(NamedTuple):
    chains: Any = None
    feasible_plan: Any = None  # a `TaskList`

    def copy(self) -> "Guard":
        return Guard._make(part and part.copy() for part in self)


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
    allowed = chains_allow(plant, guard.chains, known, task, unit, commit)
    return allowed and feasible_plan_allows(plant, known, guard.feasible_plan, task, unit, commit)


@hot
def allows_from_python(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    return allows(plant, guard, known, task, unit, commit)
