"""Executing a notebook with papermill, so that the same results give the same file."""

import json
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from traitlets.config import Config

from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError

KERNEL = "batchsched"


def execute(source: Path, parameters: Mapping[str, Any], out: Path) -> None:
    """Give the notebook the parameters that it declares, and keep the copy with its outputs."""
    declared = papermill.inspect_notebook(source)
    working_copy = out / "build" / "notebooks" / source.name
    working_copy.parent.mkdir(parents=True, exist_ok=True)
    if not sys.stderr.isatty():  # The notebook's own progress bars would fill a log.
        os.environ["TQDM_DISABLE"] = "1"
    try:
        with tempfile.TemporaryDirectory() as folder:
            notebook = papermill.execute_notebook(
                source,
                working_copy,
                {name: value for name, value in parameters.items() if name in declared},
                kernel_name=KERNEL,
                cwd=source.parent,
                stderr_file=sys.stderr,
                progress_bar=sys.stderr.isatty(),
                config=_own_kernel(Path(folder)),
            )
    except papermill.PapermillExecutionError as error:
        raise InputError(f"{error.ename}: {error.evalue}", f"See {working_copy}.") from None

    # papermill's metadata holds paths and timestamps.
    notebook.metadata = nbformat.read(source, as_version=4).metadata
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata.get("tags", [])}
        cell.source = cell.source.rstrip()
        if "outputs" in cell:
            cell.outputs = _steady(cell.outputs)
    write_text(out / "notebooks" / "executed" / source.name, nbformat.writes(notebook) + "\n")


def _steady(outputs: list[Any]) -> list[Any]:
    """Without standard error, and with prints joined: where they are cut depends on timing."""
    kept: list[Any] = []
    for output in outputs:
        if kept and output.get("name") == kept[-1].get("name") == "stdout":
            kept[-1].text += output.text
        elif output.get("name") != "stderr":
            kept.append(output)
    return kept


def _own_kernel(folder: Path) -> Config:
    """A user's kernel named python3 may belong to any environment."""
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel = {"argv": launch, "display_name": KERNEL, "language": "python"}
    write_text(folder / "kernels" / KERNEL / "kernel.json", json.dumps(kernel))
    os.environ["JUPYTER_PATH"] = str(folder)
    # On a port, the kernel warns that it is open.
    private = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}
    return Config({"KernelManager": private})
