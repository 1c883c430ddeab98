"""Which way of reacting `adaptive` takes on a plant. It is settled once, in selection scenarios."""

from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import draw_scenarios
from batchsched.tool.engine.evaluation import evaluate
from batchsched.tool.engine.playing import Decider
from batchsched.tool.engine.scheduler import EngineScheduler
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedulers.built_in import lookahead
from batchsched.tool.schedulers.margins import Margins
from batchsched.tool.schedulers.reservations import first_plan
from batchsched.tool.schedulers.scenario_replanning import ScenarioReplanner
from batchsched.tool.search.planning import safest_sequences


class ReplanningInScenarios(EngineScheduler):
    def __init__(self, first_plan: Sequences, margins: Margins, beta: float) -> None:
        super().__init__()
        self._first_plan, self._margins, self._beta = first_plan, margins, beta

    def _new_decider(self, plant: ExtendedPlant) -> Decider:
        return ScenarioReplanner(plant, self._first_plan, self._margins, self._beta)


@lru_cache(maxsize=8)
def best_for(plant: ExtendedPlant, beta: float) -> EngineScheduler:
    sequences, *_ = safest_sequences(plant, beta) or [first_plan(plant)]
    replanning = ReplanningInScenarios(
        sequences, Margins(haste=0.1 * bool(plant.rules.demand)), beta
    )
    if not plant.rules.disrupted:
        return replanning
    scenarios = draw_scenarios(plant, int(np.clip(600 / plant.booked, 2, 16)), stream="selection")
    return min(
        [replanning, lookahead], key=lambda each: evaluate(plant, each, scenarios).cvar(beta)
    )
