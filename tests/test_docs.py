"""Runs the code blocks of the README and the docs, on a small budget and with no planner."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from plants import ROOT

from paper.pipeline.main import quick_copy

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ONLY_DRY_RUN = ("make lint", "make test", "make quick")
# The environment that runs the tests stands in for a new one, and is left as it is.
PRELUDE = """set -e
make() { command make --assume-old=install "$@"; }
pip() { command pip "$@" --dry-run; }
"""
NO_PLANNER = "import sys\nsys.modules['batchsched_planner'] = None\n"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """What `make quick` makes. It has no .git, as in a zip download."""
    copy = quick_copy(ROOT, tmp_path_factory.mktemp("docs") / "project")
    for name in ("Makefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    (copy / ".venv").symlink_to(sys.prefix)
    (copy / "sitecustomize.py").write_text(NO_PLANNER)
    shell("python -c 'from paper.pipeline.main import *; exit(run_dvc(Path()))' 2>log", copy)
    return copy  # Its results now stand for the committed ones.


def as_a_git_clone(project, folder):
    shutil.copytree(
        project, folder, symlinks=True, ignore=shutil.ignore_patterns("build", "config.local")
    )
    identity = "-c user.name=test -c user.email=test@example.invalid"
    shell(
        f"rm .venv; git init -q; git add .; git {identity} commit -q --no-gpg-sign -m All", folder
    )
    return folder


def run_the_experiment(code, clone):
    said = shell(code, clone)
    assert re.search(r"params.yaml +batch_time_spread +0.5 +1", said)
    before, after = re.search(r"rl_instance1.json +E8.cvar +(\S+) +(\S+)", said).groups()
    assert float(after) < float(before)
    assert "Penalised return" in (clone / "dvc_plots" / "index.html").read_text("utf-8")
    assert shell("git status --porcelain", clone) == ""


def shell(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    # As from a user's terminal: under `make test`, an inner make would announce its folder.
    inherited = {k: v for k, v in os.environ.items() if k not in ("MAKELEVEL", "MAKEFLAGS")}
    options = {
        "cwd": folder,
        "env": inherited | {"PATH": path, "PYTHONPATH": str(folder)},
        "text": True,
    }
    return subprocess.check_output(["bash", "-c", PRELUDE + script], **options)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_code_block_runs(page, project, tmp_path):
    program = ""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, code in blocks:
        if language == "python":
            program += code
        elif "dvc exp" in code:
            run_the_experiment(code, as_a_git_clone(project, tmp_path / "clone"))
        else:
            assert language == "sh", f"nothing runs this block: {code}"
            for command in ONLY_DRY_RUN:
                code = re.sub(rf"{command}\S*", r"\g<0> --dry-run", code)
            shell(code, project)
    subprocess.run([sys.executable, "-c", NO_PLANNER + program], cwd=tmp_path, check=True)


@pytest.mark.slow
def test_a_second_run_does_nothing_and_a_changed_plot_only_redraws(project):
    said = shell("make replicate", project)
    assert "Running stage" not in said and said.endswith("The results match.\n")
    with (project / "paper/present/result_figures.py").open("a") as file:
        file.write("# changed\n")
    assert list(json.loads(shell("dvc status --json", project))) == ["notebooks", "article"]


@pytest.mark.slow
def test_a_redirected_log_holds_no_progress_bar(project):
    assert not re.search(r"%\||\r", (project / "log").read_bytes().decode())


@pytest.mark.parametrize(
    "page",
    [*PAGES, ROOT / "figures/README.md", ROOT / "CHANGELOG.md"],
    ids=lambda page: page.name,
)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        is_deleted = "planner/" in target and not (ROOT / "planner").exists()
        assert is_deleted or (page.parent / target).exists(), target
