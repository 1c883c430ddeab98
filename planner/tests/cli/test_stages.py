"""The commands on a plant with stages, washes and a crew."""

import json
from pathlib import Path

import pytest
import yaml

pytestmark = pytest.mark.effort(0.05)


@pytest.fixture
def run(run):
    recipe = {"product": "P", "batch_size": 1}
    document = {
        "units": [{"unit": "M"}, {"unit": "F"}],
        "recipes": [
            recipe | {"stage": "Mix", "unit": "M", "batch_time": 2, "wait_after": 1},
            recipe | {"stage": "Fill", "unit": "F", "batch_time": 3},
        ],
        "orders": [{"order": "A", "product": "P", "size": 1, "due": 5}],
    }
    Path("one.yaml").write_text(yaml.safe_dump(document))
    Path("short.yaml").write_text(yaml.safe_dump(document | {"settings": {"horizon": 5}}))
    return run


@pytest.mark.parametrize("name", ["sauces.yaml", "sauces.xlsx", "sauces"])
def test_the_second_example_is_described_in_every_form(run, name):
    assert run(f"example {name} --stages")[0] == 0
    status, out, err = run(f"check {name}")
    assert (status, err) == (0, "") and out.startswith("8 orders") and "(stage" not in out
    assert 'Route of "Mustard": "Mix" on "Kettle 2", then "Fill" on "Bottle line" or "Jar' in out
    facts = json.loads(run(f"check {name} --json")[1])
    assert facts["after"] == {"S8": ["S4"]} and facts["crews"][0]["size"] == 1
    assert facts["washes"][1] == {"unit": "Jar line", "wash_every": 8, "wash_time": 2}


def test_check_follows_an_order_through_its_stages_to_the_horizon(run):
    assert 'no unit can finish "A" by the horizon' in run("check short.yaml")[2]


def test_plan_shows_each_stage_with_the_risk_of_its_order(run):
    lines = run("plan one.yaml --out plan.csv")[1].splitlines()
    assert [" ".join(line.split()) for line in lines[-2:]] == [
        "M A Mix 0 h 2 h 5 h late",
        "F A Fill 3 h 6 h 5 h late",
    ]
    rows = json.loads(run("plan one.yaml --keep plan.csv --json")[1])["schedule"]
    assert [(row["order"], row["stage"]) for row in rows] == [("A", "Mix"), ("A", "Fill")]
    results = json.loads(run("evaluate one.yaml plan.csv --scenarios 2 --json")[1])["results"]
    assert [result["mean"] for result in results] == [7, 7]
