"""Written against commit 9aec0d2, which printed program.txt. Never change either."""

import sys
from pathlib import Path

import gymnasium
import numpy as np
import yaml
from batchsched.reacting.plants import Design, plant_of

import batchsched
from batchsched.simulator import Simulator, cost_in_steps, simulate

here, out = Path(__file__).parent, Path(sys.argv[1])
plant = batchsched.load_plant(here / "plant.yaml")
scenarios = batchsched.draw_scenarios(plant, 40)
print(plant, plant.booked, plant.horizon, plant.setup.sum(), isinstance(plant, batchsched.Plant))
print(scenarios.batch_times.sum(), scenarios.breakdowns[0, 0, 0], scenarios.arrivals[0, :2])

policy = batchsched.load_policy(here / "priority.json", plant)
policy.save(out / "priority.json")
print((out / "priority.json").read_bytes() == (here / "priority.json").read_bytes())
for scheduler in (
    policy,
    batchsched.learned,
    batchsched.lookahead,
    batchsched.atcs,
    batchsched.edd,
):
    result = batchsched.evaluate(plant, scheduler, scenarios)
    print(result, result.chance_past_deadline, list(result.chance_late))

# Without demand, so that the costs are those of the stored sequences alone.
booked = batchsched.load_plant(yaml.safe_load((here / "plant.yaml").read_text()) | {"demand": []})
for name in ("replanned.csv", "replanned.xlsx"):
    for row in batchsched.load_schedule(here / name, plant).rows():
        print(row["order"], row["unit"], row["start"].isoformat(), row["end"].isoformat())
    print(batchsched.evaluate(booked, batchsched.load_schedule(here / name, booked)))

simulator, steps_down = Simulator(plant, scenarios[3]), 0
while not simulator.over:
    steps_down += (seen := simulator.observe()).down.sum()
    simulator.step(batchsched.learned(seen))
print(steps_down, isinstance(seen, batchsched.Observation), simulator.ends, batchsched.edd.__name__)

generated = plant_of(Design(orders=16, units=3, load=0.8, seed=50, repair=25))
week = batchsched.draw_scenarios(generated, 1, stream="selection")
print(cost_in_steps(generated, simulate(generated, batchsched.learned, week).ends, week.due[0]))

paper = batchsched.load_plant("instance1")
first = Simulator(paper, batchsched.draw_scenarios(paper, 1)).observe()
print(paper.booked, first.down, batchsched.evaluate(paper, batchsched.edd).chance_past_deadline)

env = gymnasium.make("batchsched/Plant-v0", plant=plant)
(seen, info), total, over = env.reset(seed=1), 0.0, False
while not over:
    seen, reward, over, _, info = env.step(np.flatnonzero(info["action_mask"])[0])
    total += reward
print(seen.shape, total)
