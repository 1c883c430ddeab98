"""Outputs that would destroy something, writes that fail, and input that would fill the memory."""

import dataclasses
import errno
import io
import json
import os
import shutil
from pathlib import Path

import pytest
import yaml
from plants import two_orders

import batchsched

pytestmark = pytest.mark.effort(0.05)

TABLES = {
    "units.csv": "unit\nU\n",
    "recipes.csv": "product,unit,batch_size,batch_time\nP,U,1,1\nQ,U,1,1\n",
    "Book.csv": "order,product,size\nA,P,1\nB,Q,1\n",
    "Changeovers.csv": "from,to,time\nP,Q,1\n",
    "columns.csv": "table,column,header\norders,,Book\n",
}


@pytest.fixture
def run(run):
    Path("two.yaml").write_text(yaml.safe_dump(two_orders()))
    Path("plant").mkdir()
    for name, text in TABLES.items():
        Path("plant", name).write_text(text)
    Path("done.csv").write_text("order,unit,start\nA,U,0\n")
    return run


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("plant/Changeovers.csv", "plan plant --out link.csv"),
        ("plant/Book.csv", "plan plant --gantt link.svg"),
        ("plant/Book.csv", "train plant --out link.json"),
        ("two.yaml", "plan two.yaml --report link.html"),
        ("done.csv", "plan two.yaml --progress done.csv --now 1 --out link.csv"),
        ("done.csv", "plan two.yaml --keep done.csv --gantt link.png"),
    ],
)
def test_an_input_is_known_under_any_name(run, link, source, line):
    link(source, line.split()[-1])
    status, _, err = run(line)
    assert status == 2 and f"is an input of this command, read as {Path(source)}" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan plant --out plant/Changeovers.csv", "is an input"),
        ("plan plant --out plant/new/../Book.csv", "is an input"),
        ("plan plant --out plant/Public_Holidays.csv", "is an input"),
        ("train plant --out plant/book.tsv", "is an input"),
        ("plan plant --out a.csv --gantt a.csv", "both --out and --gantt"),
        ("plan plant --out a.csv --gantt a.csv/b.png", "both --out and --gantt"),
        ("plan plant --out done.csv", "done.csv: is read-only"),
        (f"plan plant --out new/{'x' * 300}.csv", "x.csv: cannot be written"),
        (f"example {'x' * 300}.yaml", "x.yaml: cannot be"),
        (f"check {'x' * 300}.yaml", "x.yaml: cannot be"),
        ("train instance1 --out p --population 100000000", "population must be at most"),
        ("train instance1 --out p --population 100000000 --policy priority", "population must"),
        ("train instance1 --out p --iterations 100000000", "iterations must be at most"),
        ("train instance1 --out p --samples 100000000", "1,000,000 scenarios"),
        ("train instance1 --out p --samples 500000 --policy priority", "samples must be at most"),
        ("evaluate two.yaml edd --scenarios 10000000", "1,000,000 scenarios"),
    ],
)
def test_it_is_refused_before_the_search(run, monkeypatch, line, message):
    monkeypatch.setattr("batchsched_planner.search.planner.search", None)
    Path("done.csv").chmod(0o444)
    before = contents()
    status, _, err = run(line)
    assert status == 2 and message in err
    assert contents() == before


def test_a_schedule_may_replace_the_one_that_it_keeps(run):
    assert run("plan plant --out s.csv")[0] == run("plan plant --keep s.csv --out s.csv")[0] == 0


@pytest.mark.parametrize(
    "output", ["--out s.csv", "--out s.xlsx", "--gantt s.png", "--gantt s.pdf", "--report s.html"]
)
def test_a_full_disk_is_reported_by_the_users_name(run, monkeypatch, output):
    def full(path, mode="r", *more, open=Path.open, **options):
        file = open(path, mode, *more, **options)
        if "w" in mode:
            file.close()
            raise OSError(errno.ENOSPC, "No space left on device", str(path))
        return file

    before = contents()
    monkeypatch.setattr(Path, "open", full)
    status, _, err = run(f"plan two.yaml {output}")
    assert status == 2 and f"{output.split()[1]}: cannot be written (No space" in err
    assert contents() == before


@pytest.mark.parametrize("line", ["check two.yaml", "check two.yaml --json", "--help"])
def test_standard_output_on_a_full_disk(run, monkeypatch, line):
    class Full(io.StringIO):
        def flush(self):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("sys.stdout", Full())
    status, _, err = run(line)
    assert status == 2 and "Standard output: cannot be written (No space" in err


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such file names")
@pytest.mark.parametrize("control", ["\x1b", "\x9b", "\u202e", "\x07"])
def test_control_characters_do_not_reach_the_terminal(run, control):
    Path("plant/units.csv").write_text(f"unit,{control}[2Jnote\nU,1\n", encoding="utf-8")
    shutil.copy("done.csv", f"{control}.csv")
    for line in (
        "check plant",
        f"check {control}.yaml",
        f"check plant --{control}",
        f"example {control}.yaml",
        f"evaluate two.yaml {control}.csv --scenarios 2",
    ):
        printed = "".join(run(line)[1:])
        assert control not in printed and control.encode("unicode_escape").decode() in printed
    assert control not in "".join(run(f"plan two.yaml --keep {control}.csv")[1:])


@pytest.mark.parametrize("kind", ["network", "priority"])
@pytest.mark.parametrize(
    "number",
    ["9" * 5000, "9" * 5000 + ".0", "NaN", "-Infinity", "[" * 500 + "]" * 500, "[" * 100_000],
    ids=["digits", "decimal", "nan", "infinite", "nested", "deeper"],
)
def test_a_policy_file_with_an_absurd_weight_is_refused(run, kind, number):
    batchsched.learned.save("p.json")
    if kind == "network":
        batchsched.train(batchsched.load_plant("two.yaml"), iterations=1).policy.save("p.json")
    fields = json.loads(Path("p.json").read_text("utf-8"))
    weights, first = (fields["weights"], 0) if kind == "network" else (fields["score"], "tightness")
    weights[first] = "HERE"
    Path("p.json").write_text(json.dumps(fields).replace('"HERE"', number))
    status, _, err = run("evaluate two.yaml p.json")
    assert status == 2 and err.startswith("p.json: ") and len(err) < 300


def test_due_dates_between_steps_do_not_stop_the_clock():
    plant = batchsched.load_plant("instance1")
    tighter = dataclasses.replace(plant, due=plant.due * 0.95)
    scenarios = batchsched.draw_scenarios(tighter, 5)
    assert batchsched.evaluate(tighter, batchsched.edd, scenarios).finished.all()
