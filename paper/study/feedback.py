"""Whether a policy reacts at all: its schedules, and its nominal one followed blindly."""

import numpy as np

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import experiment_plant
from batchsched.milp.problem import Problem, Sequences
from batchsched.milp.sequences import FixedSequences
from batchsched.plant import Plant
from batchsched.policy import Policy
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import Scenarios, nominal_scenario
from paper.study.records import Record, record


def schedules_of(plant: Plant, policy: Policy, scenarios: Scenarios) -> list[Sequences]:
    """The orders that each unit completes, in turn, in each scenario."""
    rollouts = Rollouts(plant, scenarios, policy.full_mask, policy._scaling, policy.widths)
    outcome, units = rollouts(policy.weights[None]), range(len(plant.units))
    turns = np.argsort(outcome.completion[0], axis=1, kind="stable").tolist()
    return [
        tuple(tuple(order for order in turn if made_on[order] == unit) for unit in units)
        for turn, made_on in zip(turns, outcome.made_on[0].tolist(), strict=True)
    ]


def use_of_feedback(
    instance: int, experiment: str, policy: Policy, scenarios: Scenarios
) -> Record | None:
    """The returns are the blind schedule's. None if the nominal episode gives no valid one."""
    plant = experiment_plant(instance, experiment)
    (nominal,) = schedules_of(plant, policy, nominal_scenario(plant))
    if sum(map(len, nominal)) < len(plant.orders) or Problem.nominal(plant).cost(nominal) == np.inf:
        return None
    schedules = schedules_of(plant, policy, scenarios)
    facts = {"schedules": len(set(schedules)), "as_nominal": schedules.count(nominal)}
    blind = evaluate(plant, FixedSequences(nominal), scenarios)
    return record(instance, experiment, "blind", blind, **facts)
