"""Which source files a notebook runs, read from the import statements."""

import ast
import json
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src" / "batchsched"
# Imported inside functions, by code that these modules' users always reach.
LATE_IMPORTS = {"rl/policy.py": ["rl/network.py", "rl/rollouts.py", "files/policy_file.py"]}
# Stages depend on data/results/plants.txt instead: on the plants as they were read.
READERS = {"files/plant_file.py", "files/progress_file.py", "files/text.py", "files/timed_rows.py"}


def notebook_code(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    lines = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return "\n".join(lines).replace("%matplotlib", "# ")


def imported_by(code):
    import batchsched

    for node in ast.parse(code).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("batchsched"):
            for name in (alias.name for alias in node.names):
                module = node.module
                if module == "batchsched" and name in batchsched.__all__:
                    module = getattr(batchsched, name).__module__
                folder = module.partition(".")[2].replace(".", "/")
                candidates = [f"{folder}/{name}.py".lstrip("/"), f"{folder}.py"]
                yield next(each for each in candidates if (PACKAGE / each).is_file())


def sources_of(notebook):
    found, waiting = set(), list(imported_by(notebook_code(notebook)))
    while waiting:
        if (name := waiting.pop()) not in found | READERS:
            found.add(name)
            waiting += imported_by((PACKAGE / name).read_text(encoding="utf-8"))
            waiting += LATE_IMPORTS.get(name, [])
    return {f"src/batchsched/{name}" for name in found}
