"""Which code a study runs, read from the import statements, so that no list is kept by hand.

A stage cannot simply depend on folders. The library is the package less two of its folders, which
DVC cannot express, and a study is only some cells of its notebook.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

RUNNER = "paper/pipeline/notebooks.py"
DATA_FILES = {
    "instances/reading.py": ["instances/instance1.yaml", "instances/instance2.yaml"],
    "paper/ours/risky_plants.py": ["instances/instance1.yaml"],
    "tool/benchmark/suites.py": ["tool/benchmark/plants/*/*.yaml"],
    "tool/schedulers/built_in.py": ["tool/schedulers/learned.json"],
}


def listing(package: Path, code: str) -> str:
    """A digest of a notebook's code, and of every file of the package that it reaches."""
    contents = {"notebook": code.encode()}
    contents |= {name: (package / name).read_bytes() for name in sorted(reached(package, code))}
    digests = {name: hashlib.sha256(content).hexdigest()[:12] for name, content in contents.items()}
    return "".join(f"{digest} {name}\n" for name, digest in digests.items())


def reached(package: Path, code: str) -> set[str]:
    found, waiting = set(), [RUNNER, *imported_by(package, code)]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += imported_by(package, (package / name).read_text(encoding="utf-8"))
    # The package's own `__init__.py` only names things, and is followed name by name.
    folders = {folder for name in found for folder in Path(name).parents if folder.name}
    patterns = [pattern for name in found for pattern in DATA_FILES.get(name, [])]
    data = {
        path.relative_to(package).as_posix() for each in patterns for path in package.glob(each)
    }
    return found | data | {(folder / "__init__.py").as_posix() for folder in folders}


def imported_by(package: Path, code: str) -> Iterator[str]:
    """The package's files that this code imports, inside functions too."""
    for node in ast.walk(_parsed(code)):
        if isinstance(node, ast.Import):
            yield from (file for alias in node.names for file in _file_of(package, alias.name))
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield from _file_of(package, f"{node.module}.{alias.name}")


def _file_of(package: Path, dotted: str) -> Iterator[str]:
    """The file that defines a dotted name: a module, or something in one."""
    root, *parts = dotted.split(".")
    if root != package.name:
        return
    for depth in range(len(parts), 0, -1):
        for name in ("/".join(parts[:depth]) + end for end in (".py", "/__init__.py")):
            if (package / name).is_file():
                yield name
                return
    for node in ast.walk(_parsed((package / "__init__.py").read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and parts:
            for alias in node.names:
                if parts[0] == (alias.asname or alias.name):
                    yield from _file_of(package, f"{node.module}.{alias.name}")
                    return
    yield "__init__.py"  # and so everything


@cache
def _parsed(code: str) -> ast.Module:
    return ast.parse(code.replace("%matplotlib", "# "))
