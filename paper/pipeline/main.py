"""The commands of notebooks/run.py, from a pipeline's folder."""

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

import yaml

from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError
from paper.parameters import read_parameters
from paper.pipeline import comparison, notebooks, sources
from paper.pipeline.pipelines import PAPER, STUDIES, pipeline_in

COMMANDS = {
    "replicate": "run the pipeline, and compare its results with the committed ones",
    "compare": "only compare",
    "quick": "run both pipelines on a small budget, in a copy under build/",
    "check": "a stage: check the parameters, and list the code behind each notebook",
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
    parser.add_argument("--suite", help="for the benchmark's notebook")
    given = {name: value for name, value in vars(parser.parse_args()).items() if value}
    command, names = given.pop("command"), given.pop("names", [])
    try:
        parameters = read_parameters(Path("params.yaml"), pipeline_in(Path()).parameters)
        if command == "quick":
            return run_quick()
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
    if command == "check":
        list_sources()
        compile_kernels()
    elif command == "article":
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


def list_sources() -> None:
    package = Path("src" if pipeline_in(Path()) is PAPER else "../src", "batchsched")
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        for name in notebooks.studies_in(path.stem):
            code = notebooks.code_of(notebooks.read_notebook(name, study=True))
            write_text(f"data/sources/{name}.txt", sources.listing(package, code))


def compile_kernels() -> None:
    """Side by side, which is quicker than one after another as the stages meet them."""
    print("Compiling the simulator and the planner, if they are not cached yet.", file=sys.stderr)
    start = "from batchsched import *; plant = load_plant('instance1'); "
    programs = [start + warm_up for warm_up in pipeline_in(Path()).warm_ups]
    for process in [subprocess.Popen([sys.executable, "-c", program]) for program in programs]:
        process.wait()


def allow_no_git(project: Path) -> None:
    """DVC refuses a download without git, unless it is told so. That would turn off experiments in
    a clone, so it is told in the local settings alone."""
    if not (project / ".git").exists():
        command = [sys.executable, "-m", "dvc", "config", "--local", "core.no_scm", "true"]
        subprocess.run(command, cwd=project, check=True)


def run_dvc(folder: Path) -> int:
    allow_no_git(folder if pipeline_in(folder) is PAPER else folder / "..")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = [sys.executable, "-u", "-m", "dvc", "repro"]
    environment = os.environ | {"PATH": path}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as dvc:
        for line in dvc.stdout or []:
            if b"dvc push" not in line:  # there is no remote
                print(line.decode(errors="replace"), end="", flush=True)
    return dvc.returncode


def run_quick() -> int:
    copy = Path("build", "quick")
    shutil.rmtree(copy, ignore_errors=True)
    made = "executed", "results", "figures", "build", "dvc.lock", "__pycache__", "*.egg-info"
    for folder in ("src", "notebooks", "data", STUDIES.folder):
        shutil.copytree(folder, copy / folder, ignore=shutil.ignore_patterns(*made))
    shutil.copytree("article", copy / "article", ignore=shutil.ignore_patterns("*.pdf"))
    (copy / ".dvc").mkdir()
    for name in ("dvc.yaml", ".dvcignore", ".dvc/config", "README.md", "CITATION.bib"):
        shutil.copy(name, copy / name)
    for pipeline in (PAPER, STUDIES):
        path = Path(pipeline.folder, "params.yaml")
        parameters = read_parameters(path, pipeline.parameters) | pipeline.quick
        write_text(copy / path, yaml.safe_dump(parameters))
    return run_dvc(copy) or run_dvc(copy / STUDIES.folder)
