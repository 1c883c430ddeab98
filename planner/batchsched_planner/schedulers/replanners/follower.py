"""Following a plan through one episode, and planning again from it as news comes."""

from collections.abc import Callable
from typing import Any, Protocol

from batchsched_planner.engine.known import Known
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.kernel import Verdict

Judge = Callable[[Any], Verdict]  # from the present plan to the one to follow


class FollowedPlan(Protocol):
    """See `one_stage_plan.py` and `multi_stage_plan.py`."""

    packed: PackedPlant
    known: Known

    @property
    def patience(self) -> int:
        """How many pieces of news may pass before it is planned again."""

    def hear_news(self) -> bool:
        """Whether there is any that matters even on a plant where nothing is uncertain."""

    def revise(self, judge: Judge) -> None: ...

    def start_next_tasks(self) -> None:
        """Free units take theirs, unless it is better to wait for news."""


class Follower:
    """A `Decider`. A plan that `is_stale` is revised before its first task."""

    def __init__(
        self, plant: ExtendedPlant, plan: FollowedPlan, judge: Judge, is_stale: bool
    ) -> None:
        self.packed, self.known = plan.packed, plan.known
        self._is_uncertain, self._plan, self._judge = plant.uncertain, plan, judge
        self._news_heard = float("inf") if is_stale else 0

    def decide(self) -> None:
        clock = self.known.clock[0]
        may_surprise = self._is_uncertain and bool(clock["task_news"] or clock["unit_news"])
        self._news_heard += self._plan.hear_news() or may_surprise
        if not self.known.can_choose().any():
            return  # News can wait until a unit has a choice.
        if self._news_heard > self._plan.patience:
            self._plan.revise(self._judge)
            self._news_heard = 0
        self._plan.start_next_tasks()
