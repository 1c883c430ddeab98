"""The best of all schedulers that see only what an `Observation` reveals."""

from contextlib import suppress

from batchsched.exact.distributions import TooLarge
from batchsched.exact.fixed_plan import BestPlan, best_fixed_plan
from batchsched.exact.pruned import Pruned
from batchsched.exact.recursion import Recursion
from batchsched.plant import Plant

TOLERANCE = 1e-6  # the share of the cost by which a scheduler may lie above the lower bound
FIRST_MARGIN = 1 / 16  # by which a block may look dearer than the best plan, as a share of its cost


def optimal_policy(
    plant: Plant, objective: str = "mean", beta: float = 0.2
) -> BestPlan | Recursion | Pruned:
    """The best scheduler that makes each order once, for a small plant under the paper's rules.

    Its `value` is exact, and in the plant's time unit.

    Parameters
    ----------
    objective
        "mean" for the least expected cost, or "cvar" for the least mean cost of the worst
        fraction `beta` of all outcomes.
    """
    plan = best_fixed_plan(plant, objective, beta)
    if not plant.uncertain:
        return plan
    if objective == "cvar":
        return Recursion(plant, beta, plan.value / plant.time_step)
    with suppress(TooLarge):
        return Recursion(plant)
    return pruned_optimum(plant, plan)[0]


def pruned_optimum(plant: Plant, plan: BestPlan) -> tuple[BestPlan | Pruned, float]:
    """For the mean, with the lower bound in steps that proves it. `plan` is the best fixed one."""
    planned = plan.value / plant.time_step
    margin = FIRST_MARGIN * max(planned, 1)
    while True:
        pruned = Pruned(plant, planned + margin)
        bound = pruned.lower_bound()
        if bound >= planned * (1 - TOLERANCE):
            return plan, bound
        pruned.make_a_scheduler()
        if bound >= pruned.value / plant.time_step * (1 - TOLERANCE):
            return pruned, bound
        margin *= 2
