"""The tail that a priority policy reaches, with caution and without, where fast units are risky.

The caution of 2 was chosen on trade_off.yaml and on generated plants with seeds below 100.
"""

from pathlib import Path
from unittest.mock import patch

import numpy as np

from batchsched import draw_scenarios, evaluate, load_plant, plan, train
from batchsched.tool.schedulers import training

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
    scenarios = draw_scenarios(plant, 10_000)
    schedulers = {"plan": plan(plant, **FOR_THE_TAIL).schedule}
    for seed in range(seeds):
        options = {"policy": "priority", "seed": seed} | FOR_THE_TAIL
        with patch.object(training, "CAUTION", 0.0):
            schedulers[f"plain, seed {seed}"] = train(plant, samples=200, **options).policy
        schedulers[f"cautious, seed {seed}"] = train(plant, **options).policy
    for label, scheduler in schedulers.items():
        result = evaluate(plant, scheduler, scenarios)
        print(f"{name}, {label}: mean {result.mean:.1f}, CVaR {result.cvar(0.1):.1f}")


if __name__ == "__main__":
    compare("trade_off.yaml", load_plant(Path(__file__).with_name("trade_off.yaml")), seeds=3)
    for seed, risk in enumerate(("breakdowns", "skew", "off-spec"), start=101):
        compare(risk, generated(seed, risk), seeds=1)
