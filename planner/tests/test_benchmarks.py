"""The public families' layouts, on tiny instances whose optima were worked out by hand."""

import runpy
import sys
import warnings

import pytest
from plants import ROOT

from batchsched import load_plant

pytestmark = pytest.mark.effort(0.05)

INSTANCES = {
    # Two units take the two heavy jobs first, and the light one ends 2 late.
    "orlib/wt3-2m-1.txt": ("3  2 3 4  1 5 5  3 3 4", 2),
    # Job 1 first needs a setup of 1, and job 0 first one of 7.
    "vallada_ruiz/tiny.txt": ("2 1\n1\n0 3\n0 4\nSSD\nM0\n0 7\n1 0", 8),
    # Setups are listed by the job after: 9 before job 0, and 1 before job 1, which ends at 6.
    "lin_hsieh/tiny_1X2_1.txt": ("2 3  1 2  0 9 1 0  2 4  0 0", 4),
}
WITH_STAGES = {
    # A row is a job. Job 0 goes first, and job 1 has the second stage from 4 to 8.
    "pan_ruiz/tiny.txt": ("2\n2\n1 1\n1 2\n3 4", 8),
    # A row is a stage. Both jobs start at once, and the second stage works from 1 to 8.
    "carlier_neron/tiny.txt": ("2 2\n2 1\n1 2\n3 4", 8),
    # Job 0 takes unit 1 for 3, and unit 2 for 2. Job 1 has unit 2 until 4, or unit 1 for 9.
    "brandimarte/tiny.txt": ("2 2 1.3\n2  1 1 3  1 2 2\n1  2 1 9 2 4", 6),
    # B skips the first stage, and ends at 1. Cleaning takes until 1.25, and A then 2.
    "kopanos/ProcessTimes.csv": (",M1,M2\nA,0.5,2\nB,0,1", 3.25),
}
BESIDE_KOPANOS = {
    "StageMachineMap.csv": ",S1,S2\nM1,1,0\nM2,0,1",
    "ChangeoverTimes_S1.csv": ",A,B\nA,0,0\nB,0,0",
    "ChangeoverTimes_S2.csv": ",A,B\nA,0,3\nB,0.25,0",
}


@pytest.fixture
def printed(monkeypatch, capsys):
    """What a script of planner/benchmarks prints."""
    monkeypatch.syspath_prepend(folder := ROOT / "planner/benchmarks")

    def printed(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *map(str, arguments)])
        runpy.run_path(str(folder / script), run_name="__main__")
        return capsys.readouterr().out

    return printed


def write_instances(folder, instances):
    for name, (text, _) in instances.items():
        (folder / name).parent.mkdir()
        (folder / name).write_text(text)
    rows = [f"{name},{value},optimal\n" for name, (_, value) in instances.items()]
    (folder / "reference.csv").write_text("".join(["file,value,status\n", *rows]))


@pytest.mark.slow
def test_the_public_benchmark_reads_each_layout(printed, tmp_path):
    write_instances(tmp_path, INSTANCES)
    assert printed("public.py", tmp_path).count("1 of 1 reached, mean +0.00%") == 3


@pytest.mark.slow
def test_the_public_benchmark_reads_each_layout_with_stages(printed, tmp_path):
    write_instances(tmp_path, INSTANCES | WITH_STAGES)
    for name, text in BESIDE_KOPANOS.items():
        (tmp_path / "kopanos" / name).write_text(text)
    options = "--only", "stages", "--seconds", "0.5"
    said = printed("public.py", tmp_path, *options)
    assert said.count("all: 1 of 1 reached, mean +0.00%") == 4
    assert "orlib" not in said


@pytest.mark.parametrize("family", ["pan_ruiz", "carlier_neron", "brandimarte", "kopanos"])
def test_a_generated_instance_loads_without_a_warning_and_repeats(family):
    generate = runpy.run_path(ROOT / "planner/benchmarks" / "public_stages.py")[
        "generated_document"
    ]
    document = generate(family, seed=1, jobs=10)
    assert document == generate(family, seed=1, jobs=10) != generate(family, seed=2, jobs=10)
    with warnings.catch_warnings(action="error"):
        assert len(load_plant(document).order_book) == 10


@pytest.mark.slow
def test_the_benchmark_of_histories_runs_each_part(printed, tmp_path):
    # The earlier batches took 3, 4 and 5 hours. Of the later ones, the last lies far above them.
    rows = [
        f"7,2020-01-0{day} 00:00,2020-01-0{day} {hours:02}:00,{hours}\n"
        for day, hours in enumerate([3, 4, 5, 4, 4, 9], start=1)
    ]
    (tmp_path / "batches.csv").write_text("".join(["code,start,end,elapsed_h\n", *rows]))
    assert "2 of 3 later batches" in printed("history.py", "tablets", tmp_path)
    assert printed("history.py", "reading", "--rows", "2000").count("rows used") == 4
    assert (
        printed("history.py", "generated", "--plants", "2", "--seconds", "0.01").count("holds") == 7
    )
