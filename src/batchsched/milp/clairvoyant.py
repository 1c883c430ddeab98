"""Each scenario's exact optimum with the future known: a bound that no scheduler can pass."""

import numpy as np

from batchsched.evaluation import Evaluation, evaluate
from batchsched.milp.columns import Columns
from batchsched.planner.problem import Problem
from batchsched.planner.schedule import Schedule
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios


def clairvoyant(plant: Plant, scenarios: Scenarios) -> Evaluation:
    """For small plants that have a schedule."""
    completion = []
    for scenario in (scenarios[index] for index in range(len(scenarios))):
        _, sequences = Columns(Problem.revealed(plant, scenario)).optimum
        completion.append(evaluate(plant, Schedule(plant, sequences), scenario).completion[0])
    return Evaluation(plant, np.array(completion), scenarios.due, np.zeros(len(scenarios)))
