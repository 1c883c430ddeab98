"""Runs one stage of dvc.yaml, in the project's .venv if no environment with DVC is active."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

environment = Path(__file__).resolve().parents[1] / ".venv"
if find_spec("batchsched") and find_spec("papermill"):
    from batchsched.paper.pipeline.main import main

    sys.exit(main())
if environment.is_dir() and Path(sys.prefix).resolve() != environment.resolve():
    sys.exit(
        subprocess.call(
            [environment / ("Scripts" if sys.platform == "win32" else "bin") / "python", *sys.argv]
        )
    )
sys.exit("The project is not installed. Run `make install`, or activate its environment.")
