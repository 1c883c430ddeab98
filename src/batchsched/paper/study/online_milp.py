"""The online MILP in one experiment."""

from batchsched.evaluation import evaluate
from batchsched.milp.online import Milp
from batchsched.paper.experiments import paper_plant, paper_scenarios
from batchsched.paper.study.records import Record, record
from batchsched.tool.schedule import Schedule


def offline_schedule(instance: int, experiment: str) -> Schedule:
    plant = paper_plant(instance, experiment)
    return Schedule(plant, Milp(plant, time_limit=None)._first_plan)


def run_milp(instance: int, experiment: str, count: int, seed: int) -> Record:
    plant = paper_plant(instance, experiment)
    milp = Milp(plant, time_limit=None)  # a time limit would make results depend on the machine
    result = evaluate(plant, milp, paper_scenarios(instance, experiment, count, seed))
    return record(instance, experiment, "milp", result, resolves=len(milp._solved))
