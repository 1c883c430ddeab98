"""The public families' layouts, on tiny instances whose optima were worked out by hand."""

import subprocess
import sys

import pytest
from plants import ROOT

INSTANCES = {
    # Two units take the two heavy jobs first, and the light one ends 2 late.
    "orlib/wt3-2m-1.txt": ("3  2 3 4  1 5 5  3 3 4", 2),
    # Job 1 first needs a setup of 1, and job 0 first one of 7.
    "vallada_ruiz/tiny.txt": ("2 1\n1\n0 3\n0 4\nSSD\nM0\n0 7\n1 0", 8),
    # Setups are listed by the job after: 9 before job 0, and 1 before job 1, which ends at 6.
    "lin_hsieh/tiny_1X2_1.txt": ("2 3  1 2  0 9 1 0  2 4  0 0", 4),
}


@pytest.mark.slow
def test_the_public_benchmark_reads_each_layout(tmp_path):
    for name, (text, _) in INSTANCES.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    rows = [f"{name},{value},optimal\n" for name, (_, value) in INSTANCES.items()]
    (tmp_path / "reference.csv").write_text("".join(["file,value,status\n", *rows]))
    command = [sys.executable, ROOT / "benchmarks" / "public.py", tmp_path]
    assert subprocess.check_output(command, text=True).count("1 of 1 reached, mean +0.00%") == 3


@pytest.mark.slow
def test_the_benchmark_of_histories_runs_each_part(tmp_path):
    def printed(*arguments):
        command = [sys.executable, ROOT / "benchmarks" / "history.py", *arguments]
        return subprocess.check_output(command, text=True)

    # The earlier batches took 3, 4 and 5 hours. Of the later ones, the last lies far above them.
    rows = [
        f"7,2020-01-0{day} 00:00,2020-01-0{day} {hours:02}:00,{hours}\n"
        for day, hours in enumerate([3, 4, 5, 4, 4, 9], start=1)
    ]
    (tmp_path / "batches.csv").write_text("".join(["code,start,end,elapsed_h\n", *rows]))
    assert "2 of 3 later batches" in printed("tablets", tmp_path)
    assert printed("reading", "--rows", "2000").count("rows used") == 4
    assert printed("generated", "--plants", "2", "--seconds", "0.01").count("holds") == 6
