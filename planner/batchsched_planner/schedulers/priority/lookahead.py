"""One episode of `lookahead`: the policy proposes, and a few rollouts may overrule it."""

from functools import lru_cache

import numpy as np

from batchsched.scenarios import draw_scenarios
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.known import BLOCKED, WAITING
from batchsched_planner.engine.loop import Futures, new_trace
from batchsched_planner.engine.playing import futures_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.priority.dispatcher import Dispatcher, PriorityDecider
from batchsched_planner.schedulers.priority.priority_memory import new_memory
from batchsched_planner.schedulers.priority.rollout_choice import (
    REFUSAL,
    Sandbox,
    choose_by_rollout,
)

POOL = 61  # training scenarios that rollouts draw from
SPELLS = 32  # breakdowns that are kept for each unit, in each of them
SAMPLES = 8  # the most of them in which one choice is tried
MOST_LEFT = 200  # orders; with more, rollouts are slow, and their noise hides one choice's effect


@lru_cache(maxsize=4)
def _pool(plant: ExtendedPlant) -> Futures:
    pool = futures_of(plant, draw_scenarios(plant, POOL, stream="training"))
    return pool._replace(spells=pool.spells[:, :, :SPELLS].copy())


class LookaheadDecider(PriorityDecider):
    def __init__(self, dispatcher: Dispatcher, weights: FloatArray) -> None:
        super().__init__(dispatcher, weights)
        plant, pool = dispatcher.plant, _pool(dispatcher.plant)
        self._rules = plant.rules
        first_of_row = np.full(len(plant.orders) + 1, -1)
        for row in plant.rules.demand:
            first_of_row[row.orders] = row.orders[0]
        self._sandbox = Sandbox(
            pool=pool,
            future=Futures._make(array[:1].copy() for array in pool),
            known=self.known.copy(),
            memory=new_memory(self.packed, self.rule.traits, self.rule.first_guard),
            trace=new_trace(dispatcher.packed, 1, self.known),
            refusals=np.zeros(2 * len(plant.units), REFUSAL),
            samples=SAMPLES if plant.uncertain else 1,
            first_of_row=first_of_row,
        )

    def decide(self) -> None:
        to_come = self._rules.orders_to_come(self.known.clock["now"][0])
        status = self.known.tasks["status"]
        few_left = ((status == WAITING) | (status == BLOCKED)).sum() + to_come <= MOST_LEFT
        choose_by_rollout(self.rule, self.known, self.memory, self._sandbox, bool(few_left))
