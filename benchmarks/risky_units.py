"""The tails that `plan`, `adaptive` and a priority policy reach, where fast units are risky.

The caution of 2 was chosen on trade_off.yaml and on generated plants with seeds below 100.
"""

from pathlib import Path

import numpy as np

from batchsched import adaptive, draw_scenarios, evaluate, load_plant, plan, train
from batchsched.metrics import conditional_value_at_risk
from batchsched.tool.benchmark.ratios import ratio
from batchsched.tool.benchmark.tables import with_interval

FOR_THE_TAIL = {"objective": "cvar", "beta": 0.1}


def generated(seed, risk):
    rng = np.random.default_rng(seed)
    fast, slow = rng.integers(1, 4), rng.integers(2, 4)
    count = int((fast + slow) * rng.uniform(2.5, 4))
    units = [{"unit": f"F{n}"} for n in range(fast)] + [{"unit": f"S{n}"} for n in range(slow)]
    if risk == "breakdowns":
        for unit in units[:fast]:
            unit["time_between_failures"] = int(rng.integers(250, 600))
            unit["repair_time"] = int(rng.integers(30, 60))
    recipes = []
    for product in range(4):
        for place, unit in enumerate(units):
            time = int(rng.integers(3, 6) if place < fast else rng.integers(5, 8))
            recipe = {"product": f"P{product}", "unit": unit["unit"], "batch_time": time}
            if place < fast and risk == "skew":
                recipe["batch_time_std"] = 1.5 * time
            if place < fast and risk == "off-spec":
                recipe |= {"off_spec": 0.5, "batch_time": time - 1}
            recipes.append(recipe | {"batch_size": 10})
    ranges = {"size": (10, 30), "due": (30, 70), "weight": (1, 4)}
    orders = [
        {"order": f"O{n}", "product": f"P{n % 4}"}
        | {name: int(rng.integers(*ends)) for name, ends in ranges.items()}
        for n in range(count)
    ]
    settings = {"batch_time_spread": 1, "time_step": 1}
    return load_plant({"settings": settings, "units": units, "recipes": recipes, "orders": orders})


def compare(name, plant, seeds):
    scenarios = draw_scenarios(plant, 1000)
    schedulers = {
        "plan": plan(plant, **FOR_THE_TAIL).schedule,
        "adaptive": adaptive(**FOR_THE_TAIL),
    }
    for seed in range(seeds):
        trained = train(plant, policy="priority", seed=seed, **FOR_THE_TAIL)
        schedulers[f"priority policy, seed {seed}"] = trained.policy
    costs = {label: evaluate(plant, each, scenarios).costs for label, each in schedulers.items()}
    for label, each in costs.items():
        over_plan = ratio(tail, each, costs["plan"])
        print(
            f"{name}, {label}: mean {each.mean():.1f}, CVaR {tail(each):.1f}, which is "
            f"{with_interval(over_plan.value, *over_plan.interval)} of plan's"
        )


def tail(costs):
    return -conditional_value_at_risk(-costs, FOR_THE_TAIL["beta"])


if __name__ == "__main__":
    compare("trade_off.yaml", load_plant(Path(__file__).with_name("trade_off.yaml")), seeds=3)
    for seed, risk in enumerate(("breakdowns", "skew", "off-spec"), start=101):
        compare(risk, generated(seed, risk), seeds=1)
