"""The tails that `plan`, `adaptive` and a priority policy reach, where fast units are risky."""

from pathlib import Path

from batchsched import adaptive, draw_scenarios, evaluate, load_plant, plan, train
from batchsched.metrics import conditional_value_at_risk
from batchsched_planner.benchmark.ratios import ratio
from batchsched_planner.benchmark.tables import with_interval

FOR_THE_TAIL = {"objective": "cvar", "beta": 0.1}


def main():
    plant = load_plant(Path(__file__).with_name("trade_off.yaml"))
    scenarios = draw_scenarios(plant, 1000)
    schedulers = {
        "plan": plan(plant, **FOR_THE_TAIL).schedule,
        "adaptive": adaptive(**FOR_THE_TAIL),
    }
    for seed in range(3):
        trained = train(plant, policy="priority", seed=seed, **FOR_THE_TAIL)
        schedulers[f"priority policy, seed {seed}"] = trained.policy
    costs = {label: evaluate(plant, each, scenarios).costs for label, each in schedulers.items()}
    for label, each in costs.items():
        over_plan = ratio(tail, each, costs["plan"])
        print(
            f"{label}: mean {each.mean():.1f}, CVaR {tail(each):.1f}, which is "
            f"{with_interval(over_plan.value, *over_plan.interval)} of plan's"
        )


def tail(costs):
    return -conditional_value_at_risk(-costs, FOR_THE_TAIL["beta"])


if __name__ == "__main__":
    main()
