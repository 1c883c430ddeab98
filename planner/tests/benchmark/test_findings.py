"""What the studies say of our own methods, on costs that can be checked by hand."""

from pathlib import Path

import numpy as np
import pytest

from batchsched_planner.benchmark.runs import MethodRun
from batchsched_planner.benchmark.storage import SHIPPED
from studies.present import findings

README = Path(__file__).parents[2] / "README.md"


def case(plant, is_calm, **costs):
    runs = {name: MethodRun(np.full(4, cost), np.ones(4, bool)) for name, cost in costs.items()}
    return findings.Case("risky", plant, is_calm, runs)


CASES = [
    case("a", True, adaptive=80.0, plan=100.0, atcs=150.0, learned=120.0, foresight=50.0),
    case("b", False, adaptive=110.0, plan=50_000.0, atcs=125.0, learned=100.0),
]


def test_adaptive_is_set_against_the_best_other_method_and_not_against_the_bound():
    assert list(findings.by_plant(CASES)["best but adaptive"]) == ["plan", "learned"]
    assert findings.average(CASES, "adaptive").value == pytest.approx(0.95)
    dearest, where = findings.worst(CASES, "adaptive")
    assert (dearest.value, where) == (pytest.approx(1.1), "risky/b")


def test_learned_is_set_against_the_plan_only_on_a_calm_plant():
    table = findings.by_plant(CASES)
    assert [cell[:4] for cell in table["learned over atcs"]] == ["0.80", "0.80"]
    assert [cell[:4] for cell in table["learned over plan, if calm"]] == ["1.20", ""]


def test_the_readme_quotes_the_stored_results(tmp_path):
    text = README.read_text("utf-8")
    copy = tmp_path / "README.md"
    copy.write_text(text.replace("<!-- benchmark -->\n", "<!-- benchmark -->\n- Stale\n"), "utf-8")
    findings.update_readme(copy, findings.read_cases(SHIPPED))
    assert copy.read_text("utf-8") == text, "Run `python planner/studies/run.py 13_benchmark`."
