"""Runs the code blocks of the README and the docs, in a copy of the project on a small budget."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from plants import ROOT

from paper.pipeline.main import allow_no_git
from paper.pipeline.pipelines import PAPER

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUN_BY_CI = ("make lint", "make test", "make quick")
# The environment that runs the tests stands in for a new one, and is left as it is.
PRELUDE = """set -e
make() { command make --assume-old=install "$@"; }
pip() { command pip "$@" --dry-run; }
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Without .git, as in a zip download."""
    copy = tmp_path_factory.mktemp("docs") / "project"
    junk = ".git", ".venv", "build", "tmp", "*cache*", "*.egg-info", "config.local"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(*junk))
    (copy / ".venv").symlink_to(sys.prefix)
    # With fewer scenarios, the CVaR would be the worst cost at both levels of the experiment.
    parameters = (
        yaml.safe_load((copy / "params.yaml").read_text()) | PAPER.quick | {"test_scenarios": 10}
    )
    (copy / "params.yaml").write_text(yaml.safe_dump(parameters))
    allow_no_git(copy)
    shell(".venv/bin/dvc repro", copy)  # its results then stand for the committed ones
    return copy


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
    assert re.search(r"params.yaml +beta +0.2 +0.05", said)
    assert re.search(r"rl_instance1.json +E8.cvar +-\d", said)
    assert "Penalised return" in (clone / "dvc_plots" / "index.html").read_text("utf-8")
    assert shell("git status --porcelain", clone) == ""


def shell(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    # As from a user's terminal: under `make test`, an inner make would announce its folder.
    inherited = {k: v for k, v in os.environ.items() if k not in ("MAKELEVEL", "MAKEFLAGS")}
    options = {"cwd": folder, "env": inherited | {"PATH": path}, "text": True}
    return subprocess.check_output(["bash", "-c", PRELUDE + script], **options)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_code_block_runs(page, project, tmp_path):
    program = ""
    blocks = re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, file_name, code in blocks:
        if file_name:
            (tmp_path / file_name).write_text(code, encoding="utf-8")
        elif language == "python":
            program += code
        elif "dvc exp" in code:
            run_the_experiment(code, as_a_git_clone(project, tmp_path / "clone"))
        else:
            assert language == "sh", f"nothing runs this block: {code}"
            for command in (command for command in RUN_BY_CI if command in code):
                assert f"\n{command}" in (ROOT / ".ci" / "run").read_text()
                code = re.sub(rf"{command}\S*", r"\g<0> --dry-run", code)
            shell(code, project if re.search("make|pip", code) else tmp_path)
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


@pytest.mark.slow
def test_a_second_run_does_nothing_and_a_changed_plot_only_redraws(project):
    said = shell("make replicate", project)
    assert "Running stage" not in said and said.endswith("The results match.\n")
    with (project / "src/batchsched/paper/present/result_figures.py").open("a") as file:
        file.write("# changed\n")
    shell("dvc repro check", project)
    assert list(json.loads(shell("dvc status --json dvc.yaml", project))) == ["notebooks"]


@pytest.mark.parametrize(
    "page",
    [*PAGES, ROOT / "figures/README.md", ROOT / "studies/figures/README.md"],
    ids=lambda page: page.name,
)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
