from dataclasses import replace

import pandas as pd
import pytest

from paper.present.settings import input_table, output_table, settings_facts
from paper.study import settings
from paper.study.policies import Study


@pytest.mark.parametrize("narrow", [False, True])
def test_every_run_is_kept_and_none_meets_a_test_scenario(monkeypatch, narrow):
    monkeypatch.setattr(settings, "run_all", lambda run, tasks, _: [run(*each) for each in tasks])
    # To draw no test scenarios is an error.
    study = replace(Study(0, 20, 5, 4, 10, 0, 0.2), swarm={"narrow_output": narrow})
    runs = settings.compare_settings(study, seeds=1)
    assert len(runs) == 16 + 6 and set(runs["seed"]) == {settings.FRESH}
    assert len(output_table(runs)) == len(input_table(runs)) == 8
    assert settings_facts(runs)["seeds"] == 1


def test_the_rule_averages_the_ratios_of_the_median_seeds():
    costs = {
        ("E7", "wide", "damped"): [90, 100, 500],
        ("E7", "narrow", "damped"): [10, 120, 130],
        ("E8", "wide", "damped"): [200, 200, 200],
        ("E8", "narrow", "damped"): [180, 180, 180],
        ("E8", "wide", "undamped"): [220, 220, 220],
    }
    rows = [(*case, *run) for case, each in costs.items() for run in enumerate(each)]
    runs = pd.DataFrame(rows, columns=["experiment", "output", "inputs", "seed", "cost"])
    facts = settings_facts(runs.assign(instance=2, feasible=1.0, reacts=0.0, gain=0.0))
    assert (facts["narrow_ratio"], facts["undamped_ratio"]) == pytest.approx((1.05, 1.1))
    assert facts["better_output"] == "wide"
