"""Runs every code block of the planner's README and docs, and follows their links."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from plants import ROOT
from toolkit import main

PAGES = [ROOT / "planner/README.md", *sorted((ROOT / "planner/docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
# These act on the checkout, which is left as it is.
DRY_RUNS = {
    "make": ["make", "--dry-run", "--assume-old=install"],
    "pip": [sys.executable, "-m", "pip"],
}


def run_line(line):
    program, *words = shlex.split(line, comments=True) or [None]
    if program == "batchsched":
        assert main(words) == 0, line
    elif program:
        assert program in DRY_RUNS, f"nothing runs this line: {line}"
        dry = ["--dry-run"] if program == "pip" else []
        subprocess.run([*DRY_RUNS[program], *words, *dry], cwd=ROOT, check=True)


@pytest.mark.slow
@pytest.mark.effort(0.05)
@each_page
def test_every_code_block_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))  # `benchmark` adds the folder to it.
    program = ""
    blocks = re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, file_name, code in blocks:
        if file_name:
            Path(file_name).write_text(code, encoding="utf-8")
        elif language == "python":
            program += code
        else:
            assert language == "sh", f"nothing runs this block: {code}"
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line)
    subprocess.run([sys.executable, "-c", program], check=True)


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
