"""The targets of our own methods, on costs that can be checked by hand."""

import numpy as np
from paper.ours import benchmark_findings as findings
from plants import ROOT

from batchsched_planner.benchmark.runs import Run
from paper.present import readme


def case(plant, is_calm, **costs):
    runs = {name: Run(np.full(4, cost), np.ones(4, bool)) for name, cost in costs.items()}
    return findings.Case("risky", plant, is_calm, runs)


def test_adaptive_is_set_against_the_best_other_method_and_not_against_the_bound():
    cases = [
        case("a", True, adaptive=80.0, plan=100.0, atcs=150.0, learned=120.0, foresight=50.0),
        case("b", False, adaptive=110.0, plan=50_000.0, atcs=125.0, learned=100.0),
    ]
    table = findings.targets(cases)
    assert [cell[:4] for cell in table["ratio"]] == ["0.95", "1.10", "0.80", "0.80", "1.20"]
    assert list(table["met"]) == ["yes", "no", "yes", "yes", "no"]
    assert table["where"][1] == "at worst: risky/b"
    assert findings.missed_targets(cases) == (
        "**They miss 2 of the 5 targets for cost that we set beforehand:** `adaptive` over the "
        "best other is 1.100 at worst, for a target of 1.03; `learned` over plan, if calm is "
        "1.200 at worst, for a target of 1.15."
    )


def test_the_readme_quotes_the_stored_results():
    cases = findings.read_cases(ROOT / "planner/studies/data/results")
    assert readme.bullets(findings.headline(cases)) in (ROOT / "README.md").read_text("utf-8")
