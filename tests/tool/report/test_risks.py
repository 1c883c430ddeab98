"""How deadlines and the risks in batches are shown."""

import csv
import json

import pytest
import yaml
from plants import two_orders
from risky_plants import one_batch, rows_of

from batchsched import load_plant, load_schedule, plan
from batchsched.tool.cli.main import main
from batchsched.tool.planning import result_of
from batchsched.tool.report.summary import summary


@pytest.mark.slow
def test_an_order_with_only_a_deadline_is_not_shown_as_never_late(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document = one_batch({"off_spec": 0.3})
    document["orders"][0]["deadline"] = 4
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(document))
    main(["plan", "p.yaml", "--json", "--out", "s.csv", "--report", "s.html"])
    facts = json.loads(capsys.readouterr().out)
    chance = facts["chance_past_deadline"]["A"]
    assert facts["chance_late"] == {"A": 0} and chance == pytest.approx(0.3, abs=0.06)

    main(["plan", "p.yaml"])
    header, _, line, *_ = capsys.readouterr().out.splitlines()
    assert header.endswith("chance past deadline") and line.split()[4:] == [f"{chance:.1%}"]
    (row,) = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert (row["chance_late"], float(row["chance_past_deadline"])) == ("", chance)
    load_schedule("s.csv", load_plant(document))
    page = (tmp_path / "s.html").read_text("utf-8").partition("<script>")[0]
    assert f"</b> {chance:.1%} past its deadline:" in page and ">0.0%" not in page


def reasons(document):
    return summary(result_of(plan(load_plant(document), seconds=0.05)), 0.2)["at_risk"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("document", "due", "reason"),
    [
        (one_batch({"off_spec": 0.4}), 7, "a batch may be off spec"),
        (one_batch({"batch_time_std": 3}), 5, "its batch times vary widely"),
        (one_batch({"batch_time_std": 0.3}), 4, "little slack for delays"),
        (one_batch(history=rows_of([7] * 10)), 6, "its batches usually take longer than listed"),
        (one_batch(history=rows_of([2.9, 3, 3.1] * 4)), 3.05, "little slack for delays"),
    ],
)
def test_the_reason_names_the_risk_in_its_batches(document, due, reason):
    document["orders"][0]["due"] = due
    assert reasons(document) == {"A": reason}


@pytest.mark.slow
def test_or_that_in_the_batches_before_it():
    document = two_orders()
    document["recipes"][0]["off_spec"] = 0.4
    document["orders"][0] |= {"due": 4, "weight": 50}
    document["orders"][1]["due"] = 10
    assert reasons(document)["B"] == "a batch before it may be off spec"
