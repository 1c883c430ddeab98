"""Two settings that the paper leaves open: the bounds of the last layer, and the inputs' scaling.

Every run is under the paper's mask, from a seed that no reported run has, and is judged on the
selection scenarios. So a choice between the settings owes nothing to the test scenarios.
"""

from dataclasses import replace
from itertools import product

import pandas as pd

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import FACTORS
from batchsched.layers import INPUT_RANGES, UNDAMPED
from batchsched.pso_sa import Settings
from batchsched.support.parallel import run_all
from paper.study.feedback import use_of_feedback
from paper.study.policies import Study
from paper.study.records import Record

OUTPUTS = {"wide": False, "narrow": True}  # as the swarm's `narrow_output`
INPUTS = {"damped": INPUT_RANGES, "undamped": UNDAMPED}
OUTPUT_CASES = [(2, experiment) for experiment in FACTORS]
INPUT_CASES = list(product((1, 2), ("E7", "E8")))  # These have both kinds of news.
FRESH = 1_000  # added to the seed


def try_setting(
    study: Study, instance: int, experiment: str, output: str, inputs: str, run: int
) -> Record:
    """Costs are means in steps, without the penalty, as the paper's tables have them."""
    swarm = {**study.swarm, "narrow_output": OUTPUTS[output]}
    study = replace(study, swarm=swarm, input_ranges=INPUTS[inputs])
    policy = study.train(instance, experiment, "rl", FRESH + run).policy
    selection = study.scenarios(instance, experiment, "selection")
    result = evaluate(study.plant(instance, experiment), policy, selection)
    row = {"instance": instance, "experiment": experiment, "output": output, "inputs": inputs}
    row |= {"seed": study.seed + FRESH + run, "cost": -result.returns.mean()}
    row["feasible"] = result.feasible.mean()
    if (instance, experiment) in INPUT_CASES and (
        blind := use_of_feedback(instance, experiment, policy, selection)
    ):
        row["reacts"] = 1 - blind["as_nominal"] / len(selection)
        row["gain"] = (result.returns - blind["returns"]).mean()  # over its own schedule, blindly
    return row


def compare_settings(study: Study, seeds: int, dask_scheduler: str | None = None) -> pd.DataFrame:
    """Each setting is varied with the other at its default. A run that serves both is made once."""
    usual = "narrow" if study.swarm.get("narrow_output", Settings.narrow_output) else "wide"
    cases = {(*case, output, "damped") for case in OUTPUT_CASES for output in OUTPUTS}
    cases |= {(*case, usual, inputs) for case in INPUT_CASES for inputs in INPUTS}
    tasks = [(study, *case, run) for case in sorted(cases) for run in range(seeds)]
    return pd.DataFrame(run_all(try_setting, tasks, dask_scheduler))
