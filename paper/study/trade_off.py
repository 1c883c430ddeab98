"""From the policy for the mean to the policy for the CVaR, by ever tighter limits (Eq. 9b)."""

from batchsched.evaluation import evaluate
from batchsched.policy import Policy
from batchsched.scenarios import draw_scenarios
from paper.study.policies import Study
from paper.study.records import Record, record

CASES = [(instance, experiment) for instance in (1, 2) for experiment in ("E7", "E8")]
LIMITS = {"limit half way": 0.5, "limit all the way": 1.0}  # shares of the way between the two ends


def trace_trade_off(study: Study, instance: int, experiment: str, run: int) -> list[Record]:
    """The limits lie between the two ends' training CVaRs, so that some policy meets each."""
    plant, seed = study.plant(instance, experiment), study.seed + run
    seen = draw_scenarios(plant, study.training_scenarios, seed=seed, stream="training")
    test = study.scenarios(instance, experiment, "test")

    def trained(name: str, limit: float | None = None) -> Policy:
        return study.train(instance, name, "rl_masked", run, limit).policy

    policies = {"mean": trained(experiment), "CVaR": trained(f"D{experiment[1]}")}
    loose, tight = (evaluate(plant, each, seen).cvar(study.beta) for each in policies.values())
    limits = {name: loose - share * (loose - tight) for name, share in LIMITS.items()}
    if tight < loose:
        policies |= {name: trained(experiment, limit) for name, limit in limits.items()}

    records = []
    for name, policy in policies.items():
        result = evaluate(plant, policy, seen)
        tail = result.cvar(study.beta)
        facts = {"seed": seed, "trained_for": name, "training_mean": result.returns.mean()}
        facts["training_cvar"] = -tail / plant.time_step
        facts["limit_met"] = tail <= limits[name] + 1e-9 if name in limits else None
        records.append(
            record(instance, experiment, "rl_masked", evaluate(plant, policy, test), **facts)
        )
    return records
