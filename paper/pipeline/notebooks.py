"""Running a notebook through papermill, in this very environment.

A study is the long work behind a notebook: its cells tagged `study`, which do nothing unless
`regenerate` is set. They run as a stage of their own, so that a changed plot retrains nothing.
"""

import hashlib
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from traitlets.config import Config

from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError

KERNEL = "batchsched"


def read_notebook(name: str, study: bool) -> Any:
    source = Path("notebooks", f"{name}.ipynb")
    if not source.is_file():
        raise InputError(f"{source}: there is no such notebook.")
    notebook = nbformat.read(source, as_version=4)
    if study:
        wanted = {"parameters", "study"}
        notebook.cells = [c for c in notebook.cells if wanted & set(c.metadata.get("tags", []))]
    return notebook


def run_study(name: str, stage: str, parameters: dict[str, Any], given: dict[str, Any]) -> None:
    _execute(name, stage, parameters, given | {"regenerate": True})


def run_notebook(name: str, parameters: dict[str, Any]) -> None:
    """As a reader runs it, and keep the copy with its outputs."""
    notebook = _execute(name, name, parameters, {})
    # Timestamps, progress bars and paths would differ from run to run.
    notebook.metadata = read_notebook(name, study=False).metadata
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", {"tags": cell.metadata.get("tags", [])}
        cell.source = cell.source.rstrip()
        if "outputs" in cell:
            cell.outputs = _steady(cell.outputs)
    write_text(Path("notebooks", "executed", f"{name}.ipynb"), nbformat.writes(notebook) + "\n")


def check_twins_once(widths: list[int]) -> None:
    """It takes seconds, so a pass is remembered until the library or the widths change."""
    code = [file.read_bytes() for file in sorted(Path("src", "batchsched").rglob("*.py"))]
    digest = hashlib.sha256(b"".join([*code, str(widths).encode()])).hexdigest()
    if not (passed := Path("build", "twins", digest)).exists():
        from paper.study.twins import check_twins  # slow to import

        check_twins(tuple(widths))
        write_text(passed, "agree\n")


def _steady(outputs: list[Any]) -> list[Any]:
    """Without standard error, and with prints joined: where they are cut depends on timing."""
    kept: list[Any] = []
    for output in (output for output in outputs if output.get("name") != "stderr"):
        if kept and output.get("name") == kept[-1].get("name") == "stdout":
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def _execute(name: str, stage: str, parameters: dict[str, Any], given: dict[str, Any]) -> Any:
    notebook = read_notebook(name, study="regenerate" in given)
    copy = Path("build", "notebooks", f"{stage}.ipynb")
    write_text(copy, nbformat.writes(notebook))
    declared = papermill.inspect_notebook(copy)
    if missing := {"out", *given} - set(declared):
        raise InputError(f"{name}: needs a cell tagged parameters that sets {sorted(missing)}.")
    values = {key: value for key, value in parameters.items() if key in declared}
    if "widths" in values:  # It trains the network.
        check_twins_once(values["widths"])
    if not sys.stderr.isatty():  # The notebook's own progress bars would fill a log.
        os.environ["TQDM_DISABLE"] = "1"
    try:
        with tempfile.TemporaryDirectory() as folder:
            return papermill.execute_notebook(
                notebook,
                copy,
                values | given | {"out": ".."},
                kernel_name=KERNEL,
                cwd="notebooks",
                stderr_file=sys.stderr,
                progress_bar={"desc": stage, "mininterval": 2, "disable": None},
                config=_own_kernel(Path(folder)),
            )
    except papermill.PapermillExecutionError as error:
        raise InputError(f"{error.ename}: {error.evalue}", f"See {copy}.") from None


def _own_kernel(folder: Path) -> Config:
    """A user's kernel named python3 may belong to any environment."""
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel = {"argv": launch, "display_name": KERNEL, "language": "python"}
    write_text(folder / "kernels" / KERNEL / "kernel.json", json.dumps(kernel))
    os.environ["JUPYTER_PATH"] = str(folder)
    # On a port, the kernel warns that it is open.
    private = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}
    return Config({"KernelManager": private})
