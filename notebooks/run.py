"""Runs a stage of the pipeline, in the project's .venv if no environment with DVC is active."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


def run() -> int | str:
    if find_spec("batchsched") and find_spec("papermill"):
        # A stage depends on the code beside this file, also in a copy that is not installed.
        sys.path[:0] = code = [str(PROJECT / "src"), str(PROJECT)]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [*code, os.getenv("PYTHONPATH")]))
        from paper.pipeline.main import main

        return main()
    environment = PROJECT / ".venv"
    if environment.is_dir() and Path(sys.prefix).resolve() != environment.resolve():
        python = environment / ("Scripts" if sys.platform == "win32" else "bin") / "python"
        return subprocess.call([python, *sys.argv])
    return "The project is not installed. Run `make install`, or activate its environment."


if __name__ == "__main__":  # A worker process may import this file again.
    sys.exit(run())
