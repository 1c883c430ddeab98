"""Written against commit 9aec0d2, which printed program.txt.

Lines that used undocumented modules have been cut, or reach the same output in a documented way.
Change nothing else in either file.
"""

import sys
from pathlib import Path

import gymnasium
import numpy as np
import yaml

import batchsched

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


def watched(scheduler, plant, scenario):
    """All that the scheduler sees, and when each order ends."""
    shown = []

    def watching(seen):
        shown.append(seen)
        return scheduler(seen)

    return shown, batchsched.evaluate(plant, watching, scenario).completion[0]


shown, ends = watched(batchsched.learned, plant, scenarios[3])
steps_down = sum(seen.down.sum() for seen in shown)
print(steps_down, isinstance(shown[-1], batchsched.Observation), ends, batchsched.edd.__name__)

paper = batchsched.load_plant("instance1")
first = watched(batchsched.edd, paper, batchsched.draw_scenarios(paper, 1))[0][0]
print(paper.booked, first.down, batchsched.evaluate(paper, batchsched.edd).chance_past_deadline)

env = gymnasium.make("batchsched/Plant-v0", plant=plant)
(seen, info), total, over = env.reset(seed=1), 0.0, False
while not over:
    seen, reward, over, _, info = env.step(np.flatnonzero(info["action_mask"])[0])
    total += reward
print(seen.shape, total)
