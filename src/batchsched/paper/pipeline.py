"""What the stages of dvc.yaml run, from the project's root."""

import argparse
import dataclasses
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from batchsched.paper.experiments import paper_plant
from batchsched.paper.parameters import read_parameters
from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError

QUICK = {
    "training_seeds": 2,
    "population": 20,
    "iterations": 20,
    "training_scenarios": 16,
    "selection_scenarios": 40,
    "test_scenarios": 20,
    "optimiser_seeds": 1,
    "trade_off_seeds": 1,
    "timed_episodes": 1,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", help="a notebook's name, `check`, or `quick` for a small copy")
    parser.add_argument("--method", help="for the training notebook")
    parser.add_argument("--instance", type=int, help="for the training notebook")
    given = {name: value for name, value in vars(parser.parse_args()).items() if value}
    what, began = given.pop("what"), time.perf_counter()
    try:
        parameters = read_parameters(Path("params.yaml"))
        if what == "quick":
            return run_quick(parameters)
        stage = "_".join([what, *map(str, given.values())])
        if what == "check":
            write_text("data/results/plants.txt", plant_digests())
            compile_kernels()
        else:
            run_notebook(what, stage, parameters, given)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    # Git ignores this output, which is why a fresh clone recomputes every stage.
    write_text(f"build/seconds/{stage}.txt", f"{time.perf_counter() - began:.1f}\n")
    return 0


def plant_digests() -> str:
    """Stages depend on the plants as read, so a change to a file reader retrains nothing."""
    lines = []
    for instance in (1, 2):
        values = [np.asarray(v).tolist() for v in dataclasses.astuple(paper_plant(instance))]
        lines.append(f"instance{instance} {hashlib.sha256(repr(values).encode()).hexdigest()}\n")
    return "".join(lines)


def compile_kernels() -> None:
    """Side by side, which is quicker than one after another as the stages meet them."""
    print("Compiling the simulator and the planner, if they are not cached yet.", file=sys.stderr)
    start = "import batchsched as b; plant = b.load_plant('instance1'); "
    calls = ["b.train(plant, iterations=1)", "b.plan(plant, seconds=0.01)"]
    for process in [subprocess.Popen([sys.executable, "-c", start + call]) for call in calls]:
        process.wait()


def run_notebook(name: str, stage: str, parameters: dict[str, Any], given: dict[str, Any]) -> None:
    import nbformat
    import papermill
    from traitlets.config import Config

    source = Path("notebooks", f"{name}.ipynb")
    declared = papermill.inspect_notebook(source) if source.is_file() else {}
    if missing := {"out", *given} - set(declared):
        raise InputError(f"{source}: needs a cell tagged parameters that sets {sorted(missing)}.")
    values = {key: value for key, value in parameters.items() if key in declared}
    failed_copy = Path("build", "notebooks", f"{stage}.ipynb")
    failed_copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory() as sockets:
            private = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
            notebook = papermill.execute_notebook(
                source,
                failed_copy,
                values | given | {"out": ".."},
                cwd=source.parent,
                stderr_file=sys.stderr,
                progress_bar={"desc": stage, "mininterval": 2},
                config=Config({"KernelManager": private}),  # or the kernel warns of an open port
            )
    except papermill.PapermillExecutionError as error:
        raise InputError(f"{error.ename}: {error.evalue}", f"See {failed_copy}.") from None

    # Timestamps, progress bars and paths would differ from run to run.
    notebook.metadata.pop("papermill")
    notebook.metadata["language_info"] = {"name": "python"}
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", {"tags": cell.metadata.get("tags", [])}
        cell.source = cell.source.rstrip()
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    write_text(Path("notebooks", "executed", f"{stage}.ipynb"), nbformat.writes(notebook) + "\n")


def run_quick(parameters: dict[str, Any]) -> int:
    """The whole pipeline on a small budget, in a copy under build/."""
    copy = Path("build", "quick")
    shutil.rmtree(copy, ignore_errors=True)
    leave_out = shutil.ignore_patterns("executed", "results", "__pycache__", "*.egg-info")
    for folder in ("src", "notebooks", "data"):
        shutil.copytree(folder, copy / folder, ignore=leave_out)
    for name in ("dvc.yaml", ".dvcignore", "README.md"):
        shutil.copy(name, copy)
    write_text(copy / "params.yaml", yaml.safe_dump(parameters | QUICK))
    settings = "[core]\nno_scm = true\nanalytics = false\ncheck_update = false\n"
    write_text(copy / ".dvc" / "config", settings)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "dvc", "repro"]
    return subprocess.run(command, cwd=copy, env=os.environ | {"PATH": path}).returncode
