import json
import os
import pty
import re
import signal
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest
import yaml
from plants import two_orders
from toolkit import DATA

from batchsched import load_plant, load_policy, load_schedule

pytestmark = pytest.mark.effort(0.05)


@pytest.fixture
def run(run, tmp_path):
    (tmp_path / "two.yaml").write_text(yaml.safe_dump(two_orders()))
    return run


def test_plan_prints_one_json_object(run):
    status, out, _ = run("plan two.yaml --json")
    assert status == 0
    assert json.loads(out)["cost"] == {"nominal": 11, "mean": 11, "std": 0, "cvar": 11}
    assert json.loads(out)["schedule"][1] == {
        "order": "B",
        "unit": "U",
        "start": 6,
        "end": 9,
        "cleaning": 2,
    }


def test_a_hand_made_schedule_is_set_beside_ours_or_has_its_faults_named(run, tmp_path):
    (tmp_path / "mine.csv").write_text("Order;Unit;Start\nB;U;0\nA;U;3\n")
    assert "plan costs less than mine.csv: -4.00, with" in run("evaluate two.yaml mine.csv")[1]
    (tmp_path / "mine.csv").write_text("order,unit,start\nA,U,0\nB,U,4\n")
    status, _, err = run("evaluate two.yaml mine.csv")
    assert status == 2 and 'mine.csv, row 3: order "B" starts before the cleaning' in err


def test_evaluate_says_when_a_cost_comes_from_unfinished_work(run, tmp_path):
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(two_orders(horizon=5)))
    assert "edd leaves an order unfinished" in run("evaluate short.yaml edd --scenarios 2")[1]


def test_a_scheduler_is_not_called_cheaper_for_leaving_work_undone(run, tmp_path):
    document = two_orders(horizon=7)  # B and then A ends at 7, at a cost of 15; edd starts with A
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(document))
    (tmp_path / "mine.csv").write_text("order,unit,start\nB,U,0\nA,U,3\n")
    assert "edd cannot be ranked" in run("evaluate short.yaml mine.csv edd --scenarios 2")[1]


def test_check_names_an_order_that_cannot_end_by_the_horizon(run, tmp_path):
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(two_orders(horizon=3)))
    assert 'no unit can finish "A" by the horizon' in run("check short.yaml")[2]


def test_warnings_reach_the_json(run, tmp_path):
    document = two_orders()
    document["orders"][0]["status"] = "closed"
    (tmp_path / "w.yaml").write_text(yaml.safe_dump(document))
    assert '1 with "closed"' in json.loads(run("check w.yaml --json")[1])["warnings"][0]
    assert json.loads(run("check two.yaml --json")[1])["warnings"] == []


def test_a_wrong_flag_gives_json_too(run):
    status, out, _ = run("plan two.yaml --json --beta x")
    assert status == 2 and "--beta" in json.loads(out)["problems"][0]


def test_statuses_in_a_progress_file_are_not_passed_over(run, tmp_path):
    (tmp_path / "p.csv").write_text("order,unit,start,end,status\nA,U,0,9,running\n")
    rows = json.loads(run("plan two.yaml --progress p.csv --now 2 --json")[1])["schedule"]
    assert [(row["start"], row["end"]) for row in rows] == [(0, 9), (11, 14)]
    (tmp_path / "p.csv").write_text("order,unit,start,end,status\nA,U,0,4,planned\n")
    assert 'row 2: is only "planned"' in run("plan two.yaml --progress p.csv --now 5")[2]


def test_ctrl_c_before_the_search_leaves_the_old_schedule(run, tmp_path, monkeypatch):
    def interrupt(self, effort):
        raise KeyboardInterrupt

    monkeypatch.setattr("batchsched_planner.search.annealing.population.Population.walk", interrupt)
    (tmp_path / "keep.csv").write_text("kept")
    assert run("plan two.yaml --out keep.csv")[0] == 130
    assert (tmp_path / "keep.csv").read_text() == "kept"


def test_a_folder_is_tried_although_the_system_calls_it_writable(run, monkeypatch):
    def refused(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "access", lambda *_: True)  # as on Windows
    monkeypatch.setattr(Path, "touch", refused)
    monkeypatch.setattr("batchsched_planner.search.planner.search", None)
    assert "a folder that you can change" in run("plan two.yaml --out new.csv")[2]


def test_a_locked_output_is_found_before_the_search(run, tmp_path, monkeypatch):
    real = Path.open

    def locked(path, mode="r", *more, **named):
        if path.name == "open.xlsx" and "+" in mode:
            raise PermissionError(13, "Permission denied")  # as on Windows
        return real(path, mode, *more, **named)

    (tmp_path / "open.xlsx").touch()
    monkeypatch.setattr(Path, "open", locked)
    monkeypatch.setattr("batchsched_planner.search.planner.search", None)
    assert "is open in another program" in run("plan two.yaml --out open.xlsx")[2]


@pytest.mark.slow
def test_train_then_evaluate(run):
    trained = json.loads(run("train instance1 --experiment E2 --out p.json --json")[1])
    assert trained["episodes"] >= 60 * 150 and trained["seconds"] > 0
    out = run("evaluate instance1 p.json milp edd --experiment E2 --scenarios 2 --json")[1]
    policy, milp, edd = json.loads(out)["results"]
    assert policy["mean_return"] == milp["mean_return"] == -65 > edd["mean_return"]
    assert milp["gap"] == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check nothing.yaml", "no such file"),
        ("check two.yaml --experiment E1", "only be chosen for instance1"),
        ("check instance1 --experiment E9", "E1 to E8"),
        ("example two.yaml", "already exists"),
        ("plan two.yaml --out keep.csv --gantt chart.doc", "must end in .png"),
        ("plan two.yaml --out keep.csv --seconds 0", "more than 0"),
        ("plan two.yaml --out keep.csv --beta 2", "at most 1"),
        ("plan two.yaml --progress keep.csv", "--now"),
        ("plan two.yaml --now soon", "not a number"),
        ("plan two.yaml --progress keep.csv --now 1 --out keep.csv", "is an input"),
        ("train two.yaml --out two.yaml", "is an input"),
        ("train two.yaml --out keep.csv/policy", "cannot be written"),
        ("train two.yaml --out p.json --objective constrained --cvar-limit nan", "0 or more"),
        ("evaluate two.yaml mlip", 'Did you mean "milp"?'),
        ("evaluate two.yaml two.yaml", "not a whole policy file"),
        ("evaluate two.yaml edd --scenarios 0", "scenarios"),
    ],
)
def test_bad_input_exits_with_2_and_damages_nothing(run, tmp_path, line, message):
    (tmp_path / "keep.csv").write_text("kept")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_help_and_check_load_neither_pytorch_nor_the_solver():
    code = (
        "import sys; from batchsched_planner.cli.main import main; main(['check', 'instance2'])\n"
        "sys.exit(sorted({'torch', 'pyomo', 'highspy', 'numba'} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@contextmanager
def on_a_terminal(line, folder):
    """The command's process, and the screen on which its stderr appears."""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "batchsched", *line.split()]
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "preexec_fn": restore}
    with (
        open(screen, "rb", 0) as shown,
        subprocess.Popen(command, cwd=folder, **options) as process,
    ):
        os.close(terminal)
        yield process, shown


def all_so_far(screen):
    """Each time that more is shown, until the command ends."""
    shown = b""
    with suppress(OSError):  # which is how Linux says that the terminal has closed
        while more := screen.read(1000):
            yield (shown := shown + more)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "plan two.yaml --seconds 0.3",
        "plan sauces.yaml --seconds 0.3",
        "train two.yaml --iterations 5 --out p.json",
        "train two.yaml --iterations 5 --out p.json --policy priority",
    ],
)
def test_a_bar_is_drawn_on_a_terminal_and_not_in_a_log(run, tmp_path, line):
    run("example sauces.yaml --stages")
    status, _, log = run(line)
    assert status == 0 and "%|" not in log
    with on_a_terminal(line, tmp_path) as (process, screen):
        *_, shown = all_so_far(screen)
    assert process.returncode == 0 and b"%|" in shown


@pytest.mark.parametrize(
    ("line", "load"),
    [
        ("plan instance2 --seconds 30 --out out.csv", load_schedule),
        ("plan sauces.yaml --seconds 30 --out out.csv", load_schedule),
        ("train instance2 --iterations 2000 --out out.json", load_policy),
    ],
)
@pytest.mark.slow
def test_ctrl_c_writes_the_best_so_far(run, tmp_path, line, load):
    run("example sauces.yaml --stages")
    with on_a_terminal(f"{line} --json", tmp_path) as (process, screen):
        assert any(re.search(rb"[1-9]\d*%\|", shown) for shown in all_so_far(screen))
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate()[0])["interrupted"]
    assert process.returncode == 0
    assert load(tmp_path / line.split()[-1], load_plant(line.split()[1]))


@pytest.mark.slow
def test_ctrl_c_stops_the_milp():
    plant = DATA / "format_1" / "plant.yaml"
    command = [sys.executable, "-m", "batchsched", "evaluate", plant, "milp"]
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, preexec_fn=restore, stderr=subprocess.PIPE) as process:
        assert b"Solving" in process.stderr.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(5)
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert process.returncode == 130
