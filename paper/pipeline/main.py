"""The commands of notebooks/run.py, from the project's root."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError
from paper.parameters import QUICK, read_parameters
from paper.pipeline import comparison, notebooks

COMMANDS = {
    "replicate": "run the pipeline, and compare its results with the committed ones",
    "compare": "only compare",
    "quick": "run the pipeline on a small budget, in a copy under build/",
    "study": "a stage: run the long work behind one notebook",
    "notebooks": "a stage: run notebooks as a reader does",
    "article": "a stage: typeset the article from the stored results",
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "command", choices=COMMANDS, help="; ".join(map(": ".join, COMMANDS.items()))
    )
    parser.add_argument("names", nargs="*", metavar="NOTEBOOK")
    parser.add_argument("--method", help="for the training notebook")
    parser.add_argument("--instance", type=int, help="for the training notebook")
    given = {name: value for name, value in vars(parser.parse_args()).items() if value}
    command, names = given.pop("command"), given.pop("names", [])
    try:
        parameters = read_parameters(Path("params.yaml"))
        if command == "quick":
            return run_dvc(quick_copy(Path(), Path("build", "quick")))
        if command in ("replicate", "compare"):
            committed = comparison.committed_results()
            failed = run_dvc(Path()) if command == "replicate" else 0
            return failed or comparison.report(committed, Path())
        return run_stage(command, names, parameters, given)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def run_stage(
    command: str, names: list[str], parameters: dict[str, Any], given: dict[str, Any]
) -> int:
    if len(names) > 1:  # DVC runs one stage at a time
        run_one = partial(run_stage, command, parameters=parameters, given=given)
        with ProcessPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            return max(pool.map(run_one, [[name] for name in names]))
    stage, began = "_".join([command, *names, *map(str, given.values())]), time.perf_counter()
    if command == "article":
        from paper.article.build import write_article  # slow to import

        write_article(Path(), parameters)
    elif not names:
        raise InputError("Name a notebook, such as 03_milp.")
    elif command == "study":
        notebooks.run_study(names[0], stage, parameters, given)
    else:
        notebooks.run_notebook(names[0], parameters)
    write_text(f"build/seconds/{stage}.txt", f"{time.perf_counter() - began:.1f}\n")
    # Git ignores this output, which is why a fresh clone recomputes every stage.
    write_text(f"build/ran/{stage}", "ran\n")
    return 0


def run_dvc(project: Path) -> int:
    dvc = [sys.executable, "-u", "-m", "dvc"]
    if not (project / ".git").exists():
        # DVC refuses a download without git, unless it is told so. That would turn off
        # experiments in a clone, so it is told in the local settings alone.
        subprocess.run([*dvc, "config", "--local", "core.no_scm", "true"], cwd=project, check=True)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    with subprocess.Popen(
        [*dvc, "repro"], cwd=project, env=os.environ | {"PATH": path}, stdout=subprocess.PIPE
    ) as process:
        for line in process.stdout or []:
            if b"dvc push" not in line:  # there is no remote
                print(line.decode(errors="replace"), end="", flush=True)
    return process.returncode


def quick_copy(project: Path, copy: Path) -> Path:
    """All that the pipeline reads, with a small budget and no results."""
    shutil.rmtree(copy, ignore_errors=True)
    made = shutil.ignore_patterns("executed", "results", "*.pdf", "__pycache__")
    for folder in ("src", "paper", "notebooks", "data", "article"):
        shutil.copytree(project / folder, copy / folder, ignore=made)
    (copy / ".dvc").mkdir()
    settings = ".dvc/config", ".dvc/.gitignore", ".dvcignore", "dvc.yaml"
    for name in (*settings, "requirements.txt", "CITATION.bib"):
        shutil.copy(project / name, copy / name)
    YAML().dump(read_parameters(project / "params.yaml") | QUICK, copy / "params.yaml")
    return copy
