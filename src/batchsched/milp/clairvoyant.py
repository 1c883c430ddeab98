"""Each scenario's exact optimum with the future known: a bound that no scheduler can pass."""

from collections.abc import Iterator

from batchsched.evaluation import Evaluation, judge
from batchsched.milp.columns import Columns
from batchsched.milp.problem import Problem
from batchsched.milp.sequences import FixedSequences
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes


def clairvoyant(plant: Plant, scenarios: Scenarios) -> Evaluation:
    """For small plants that have a schedule."""
    plant.require_the_papers_rules("milp")
    return judge(plant, scenarios, _optimal_episodes(plant, scenarios))


def _optimal_episodes(plant: Plant, scenarios: Scenarios) -> Iterator[Outcomes]:
    for index in range(len(scenarios)):
        _, sequences = Columns(Problem.revealed(plant, scenarios[index])).optimum
        yield from FixedSequences(sequences).run_episodes(plant, scenarios[index])
