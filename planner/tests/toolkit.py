"""What tests of the public names need besides: the command, example plants and the checker."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import gymnasium
import numpy as np
from plants import random_document, two_orders
from risky_plants import quietly

from batchsched import learned, load_plant, load_policy
from batchsched.scenarios import nominal_scenario
from batchsched_planner.benchmark.generated_plants import TUNING, Design, document_of, plant_of
from batchsched_planner.cli.main import main
from batchsched_planner.engine.checking.checker import broken_rules
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.scenarios import ExtendedScenarios

__all__ = ["NEVER", "TUNING", "Design", "broken_rules", "document_of", "main", "plant_of"]

DATA = Path(__file__).parent / "data"


def random_plant(seed, **options):
    return quietly(random_document(seed, **options))


def write_example(path):
    assert main(["example", str(path)]) == 0


def at_nominal_times(plant, breakdowns=None, arrivals=None, due=None):
    """One scenario, in which only what is given here goes wrong."""
    nominal = nominal_scenario(plant)
    due = nominal.due if due is None else due
    return ExtendedScenarios(nominal.batch_times, due, breakdowns, arrivals)


def with_a_unit_down(plant, unit, spell):
    spells = np.full((1, len(plant.units), 2, 2), NEVER)
    spells[0, unit, 0] = spell
    return at_nominal_times(plant, spells)


def finished_under_random_choices(plant):
    """For five episodes under the environment's mask, whether every order was made."""
    env, rng = gymnasium.make("batchsched/Plant-v0", plant=plant), np.random.default_rng(0)
    for seed in range(5):
        (_, info), over = env.reset(seed=seed), False
        while not over:
            *_, over, _, info = env.step(rng.choice(np.flatnonzero(info["action_mask"])))
        yield env.unwrapped._simulator.finished


def write_progress(path, plant, campaigns, now):
    """The log of a floor on which the campaigns have gone as planned until now."""
    rows = ["order,stage,unit,start,end" if plant.routes else "order,unit,start,end"]
    for each in sorted(campaigns, key=lambda each: each.start):
        if each.start < now:
            stage = [plant.stage_name(each.order) or ""] if plant.routes else []
            times = each.start, each.end if each.end <= now else ""
            cells = plant.order_name(each.order), *stage, plant.units[each.unit], *times
            rows.append(",".join(map(str, cells)))
    path.write_text("\n".join(rows))
    return path


def stored_fields(policy):
    with TemporaryDirectory() as folder:
        policy.save(path := Path(folder, "policy.json"))
        return json.loads(path.read_text("utf-8"))


def priority_policy(fields):
    """As if from a file with these fields. It suits any plant."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "policy.json")).write_text(json.dumps(fields))
        return load_policy(path, load_plant(two_orders()))


LEARNED = stored_fields(learned)
LEARNED_WITHOUT_A_PLAN = {name: LEARNED[name] for name in ("kind", "score", "pass")} | {"format": 1}


def any_policy(seed, calm=None):
    """With random weights. Given a calm, it has a plan to look at."""
    rng, spreads = np.random.default_rng(seed), {"score": 3, "pass": 3}
    fields = dict(LEARNED_WITHOUT_A_PLAN)
    if calm is not None:
        fields, spreads = LEARNED | {"calm": calm}, spreads | {"plan_score": 5, "plan_pass": 5}
    for part, spread in spreads.items():
        fields[part] = {feature: rng.normal(0, spread) for feature in fields[part]}
    return priority_policy(fields)
