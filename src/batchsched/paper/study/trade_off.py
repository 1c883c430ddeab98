"""The mean under ever tighter limits on the CVaR (Eq. 9b)."""

from batchsched.evaluation import evaluate
from batchsched.paper.experiments import paper_plant
from batchsched.paper.study.policies import Study
from batchsched.paper.study.records import Record, record
from batchsched.scenarios import draw_scenarios

CASES = [(1, "E8"), (2, "E8")]
TIGHTENINGS = (0.01, 0.02, 0.04)


def trace_trade_off(study: Study, instance: int, experiment: str, run: int) -> list[Record]:
    """Limits are set below the CVaR that the mean's own policy has on its training scenarios."""
    plant, seed = paper_plant(instance, experiment), study.seed + run
    seen = draw_scenarios(plant, study.training_scenarios, seed=seed, stream="training")
    test = study.scenarios(instance, experiment, "test")
    policies = {0.0: study.train(instance, experiment, "rl_masked", run)[0].policy}
    unconstrained = evaluate(plant, policies[0], seen).cvar(study.beta)
    for share in TIGHTENINGS:
        limit = unconstrained * (1 - share)
        policies[share] = study.train(instance, experiment, "rl_masked", run, limit)[0].policy

    records = []
    for share, policy in policies.items():
        trained = evaluate(plant, policy, seen)
        facts = {"seed": seed, "tightening": share, "training_mean": trained.returns.mean()}
        facts["training_cvar"] = -trained.cvar(study.beta) / plant.time_step
        facts["limit_met"] = trained.cvar(study.beta) <= unconstrained * (1 - share)
        result = evaluate(plant, policy, test)
        records.append(record(instance, experiment, "rl_masked", result, **facts))
    return records
