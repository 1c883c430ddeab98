"""How deadlines are shown."""

import csv
import json
import re

import pytest
import yaml
from risky_plants import one_batch
from toolkit import main

from batchsched import load_plant, load_schedule

pytestmark = pytest.mark.effort(0.05)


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
    out = capsys.readouterr().out
    assert out.count(f"{chance:.1%} past its deadline") == 2 and "% late" not in out
    (row,) = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert (row["chance_late"], float(row["chance_past_deadline"])) == ("", chance)
    load_schedule("s.csv", load_plant(document))
    page = (tmp_path / "s.html").read_text("utf-8").partition("<script>")[0]
    assert f"</b> {chance:.1%} past its deadline:" in page
    but_for_units = re.sub(r'<section id="unit-time">.*?</section>', "", page, flags=re.S)
    assert ">0.0%" not in but_for_units  # A unit's share of cleaning may well be 0.
