"""The terminal's answer, and the workbook's list of cleanings."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
import yaml
from small_plans import line
from staged_plans import mix_and_fill

pytestmark = pytest.mark.effort(0.05)


def write(name, document):
    Path(name).write_text(yaml.safe_dump(document))


def test_the_answer_comes_first_and_finished_work_is_left_out(run):
    document = line({"order": "Old"}, {"due": 9}, cleaning=2)
    document["orders"].append({"order": "C", "product": "Black", "size": 1})
    write("p.yaml", document)
    Path("done.csv").write_text("order,unit,start,end\nOld,U,0,4\n")
    out = run("plan p.yaml --progress done.csv --now 4")[1]
    answer, next_up, *_ = (part.splitlines() for part in out.split("\n\n"))
    assert answer[:2] == ["All done: 14 h.", "Open orders that will be late: 1 of 2."]
    assert answer[2].startswith("  B, late: ")
    assert " ".join(next_up[-1].split()) == "U B 4 h 6 h"
    assert "Old" not in out


def test_a_long_schedule_is_left_to_its_file(run):
    orders = [{"order": f"O{n}", "product": "White", "size": 1} for n in range(40)]
    write("p.yaml", line() | {"orders": orders})
    assert run("plan p.yaml")[1].count("\nU ") == 2 + 40  # with the next order, and the shares
    out = run("plan p.yaml --out s.csv")[1]
    assert "The 40 rows of work to do are in s.csv." in out and len(out.splitlines()) < 24


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "plan p.yaml --report page.html",
        "plan stages.yaml --report page.html",
        "evaluate p.yaml edd plan",
        "what-if p.yaml faster.yaml",
        "train p.yaml --out policy.json --population 4 --iterations 1",
    ],
)
def test_a_plant_with_nothing_uncertain_hears_of_no_scenarios(run, command):
    second = {"due": 20} if "train" in command else {"deadline": 20}
    write("p.yaml", line({"due": 1}, second))
    write("faster.yaml", line({"due": 1}, second, white={"batch_time": 2}))
    write("stages.yaml", mix_and_fill())
    status, out, _ = run(command)
    for page in Path().glob("*.html"):
        out += page.read_text("utf-8").partition("<script")[0].partition("<body>")[2]
    assert status == 0 and "Nothing is stated to be uncertain." in out
    assert not [word for word in ("scenario", "interval", "cvar") if word in out.lower()]


def test_a_plant_with_something_uncertain_still_gets_its_interval(run):
    write("p.yaml", line({"due": 4}, white={"batch_time_std": 1}))
    Path("ab.csv").write_text("order,unit,start\nA,U,0\nB,U,4\n")
    Path("ba.csv").write_text("order,unit,start\nB,U,0\nA,U,4\n")
    out = run("evaluate p.yaml ab.csv ba.csv")[1]
    assert "in 500 scenarios" in out and "500/500" in out
    assert re.search(r"ba.csv costs more than ab.csv: \+\S+ on average, 95% interval \+", out)


def test_the_workbook_lists_each_cleaning_and_wash_and_still_loads(run):
    """The filler is cleaned from 0 to 2. A is filled from 8, and washed after two batches."""
    filler = {"wash_every": 10, "wash_time": 3, "crew": "Day", "last_product": "Black"}
    document = mix_and_fill(orders=[{"size": 4}], filler=filler, crews=[{"crew": "Day"}])
    document["recipes"].append({"product": "Black", "unit": "F", "batch_size": 1, "batch_time": 1})
    write("p.yaml", document | {"cleaning": [{"from": "Black", "to": "White", "time": 2}]})
    facts = json.loads(run("plan p.yaml --out s.xlsx --json")[1])
    header, *rows = openpyxl.load_workbook("s.xlsx")["cleaning list"].values
    assert header == ("crew", "unit", "work", "from", "to", "start", "end", "time", "note")
    assert rows == [
        ("Day", "F", "cleaning", "Black", "White", 0, 2, 2, "Before A."),
        ("Day", "F", "wash", "White", "White", 18, 21, 3, "During A."),
    ]
    assert facts["cleanings"] == [dict(zip(header, row, strict=True)) for row in rows]
    status, _, err = run("plan p.yaml --keep s.xlsx")
    assert (status, err) == (0, "")


def test_a_late_order_gets_its_reason_after_a_wash_that_is_done(run):
    document = line({}, {"due": 9}, unit={"wash_every": 4, "wash_time": 3})
    write("p.yaml", document)
    Path("done.csv").write_text("order,unit,start,end,cleaned_for,washed\nA,U,0,4,Black,yes\n")
    status, out, _ = run("plan p.yaml --progress done.csv --now 7")
    assert status == 0 and "  B, late: due too soon for any unit." in out
