"""Written against commit d26d62d, which printed program.txt.

Only the lines that used undocumented modules have been cut. Change nothing else in either file.
"""

import sys
from pathlib import Path

import gymnasium
import numpy as np

import batchsched

here, out = Path(__file__).parent, Path(sys.argv[1])
plant = batchsched.load_plant("instance1", experiment="E8")
scenarios = batchsched.draw_scenarios(plant, 20, seed=3, stream="selection")

training = batchsched.train(
    plant, objective="cvar", population=10, iterations=10, samples=8, seed=2
)
training.policy.save(out / "policy.json")
policy = batchsched.load_policy(out / "policy.json", plant)
print(training.episodes, training.history.shape, training.policy.weights[:3].round(6))
print(
    batchsched.evaluate(plant, policy, scenarios),
    batchsched.evaluate(plant, batchsched.edd, scenarios),
)

certain = batchsched.load_plant("instance2", experiment="E2")
result = batchsched.plan(certain, objective="mean", beta=0.2, seconds=None, seed=1)
result.schedule.save(out / "schedule.xlsx")
result.schedule.gantt(out / "schedule.png")
print(result.nominal_cost, result.interrupted, len(result.schedule.rows()))
print(batchsched.evaluate(certain, batchsched.load_schedule(out / "schedule.xlsx", certain)).mean)

small = batchsched.load_plant("instance1", experiment="E1")
milp = batchsched.Milp(small, time_limit=30)
print(
    milp.gap, milp.resolves, batchsched.evaluate(small, milp, batchsched.draw_scenarios(small, 1))
)

own = batchsched.load_plant(here / "plant.yaml")
print(own, own.horizon, own.duration.sum(), batchsched.draw_scenarios(own, 5).batch_times.sum())
print(batchsched.evaluate(own, batchsched.edd, batchsched.draw_scenarios(own, 2)).costs)
print(batchsched.load_schedule(here / "schedule.csv", own).rows()[0])

env = gymnasium.make("batchsched/Plant-v0", plant="instance1", experiment="E8")
(seen, info), total, over = env.reset(seed=1), 0.0, False
print(seen.shape, info["action_mask"].dtype, env.unwrapped.action_masks().dtype)
while not over:
    seen, reward, over, _, info = env.step(np.flatnonzero(info["action_mask"])[0])
    total += reward
print(total)
