"""Fails if a stage's code, parameters or committed outputs differ from dvc.lock."""

import json
import subprocess
import sys

status = json.loads(subprocess.check_output([sys.executable, "-m", "dvc", "status", "--json"]))
stale = {
    f"{stage}: {path}"
    for stage, changes in status.items()
    for change in changes
    for paths in (change.values() if isinstance(change, dict) else [[change]])
    for path in paths
    if not path.startswith("build/")  # which a fresh clone lacks on purpose
}
sys.exit("\n".join(["Run `make replicate`. Out of date:", *sorted(stale)]) if stale else 0)
