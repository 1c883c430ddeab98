"""A risk to a deadline that comes from the freeze is put down to it, with the cure."""

import json
from pathlib import Path

import pytest
import yaml

pytestmark = pytest.mark.effort(0.05)


def replanned(run, options, stages):
    """A, B and C were to start at 0, 4 and 8, and each takes 3 to 5 hours. So C ends by 10 if it
    goes second, and by 13 in 23 of 27 cases if it goes last."""
    recipe = {"product": "P", "batch_size": 1}
    mixing = recipe | {"unit": "U", "batch_time": 4, "batch_time_min": 3, "batch_time_max": 5}
    packing = recipe | {"unit": "V", "stage": 2, "batch_time": 1}
    orders = [{"order": name, "product": "P", "size": 1} for name in "ABC"]
    orders[2]["deadline"] = 13 if stages == 1 else 14
    document = {
        "settings": {"time_step": 1},
        "units": [{"unit": unit} for unit in "UV"[:stages]],
        "recipes": [mixing] if stages == 1 else [mixing | {"stage": 1}, packing],
        "orders": orders,
    }
    Path("plant.yaml").write_text(yaml.safe_dump(document))
    rows = ["order,unit,start", "A,U,0", "B,U,4", "C,U,8"]
    rows += ["A,V,4", "B,V,8", "C,V,12"] * (stages - 1)
    Path("kept.csv").write_text("\n".join(rows))
    status, out, err = run(f"plan plant.yaml --keep kept.csv --json --report page.html {options}")
    assert status == 0, err
    return json.loads(out), err, Path("page.html").read_text()


@pytest.mark.parametrize("stages", [1, 2])
def test_the_terminal_the_json_and_the_page_name_the_freeze_and_the_cure(run, stages):
    facts, terminal, page = replanned(run, "--freeze 5", stages=stages)
    assert facts["chance_past_deadline"]["C"] == pytest.approx(4 / 27, abs=0.05)
    cure = "with a --freeze of less than 4 h the risk to this deadline can fall to 0.0%"
    for text in (terminal, facts["warnings"][-1], facts["at_risk"]["C"], page):
        assert "the freeze holds" in text and cure in text
    assert 'holds "B"' in terminal and "Move the deadline" not in terminal


@pytest.mark.parametrize("stages", [1, 2])
def test_to_follow_the_cure_lifts_the_risk(run, stages):
    facts, _, _ = replanned(run, "--freeze 3.9", stages=stages)
    assert facts["chance_past_deadline"]["C"] == 0 and not facts["warnings"]
