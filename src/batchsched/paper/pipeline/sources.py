"""Which code a notebook runs, read from the import statements, so that no list is kept by hand."""

import ast
import dataclasses
import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from batchsched.paper.experiments import paper_plant

# Reached through `support.outputs`, without an import.
BY_METHOD = {
    "save": ["files/policy_file.py", "files/schedule_file.py"],
    "gantt": ["plots/gantt.py"],
}
NOT_FOLLOWED = [
    # The paper's plants count as they were read, so a change to a reader alone retrains nothing.
    ("paper/experiments.py", "files/plant_file.py"),
    # To store a network runs no priority policy. A study that runs one imports it itself.
    ("files/policy_file.py", "dispatch/policy.py"),
]
RUNNER = "paper/pipeline/notebooks.py"


def listing(package: Path, code: str) -> str:
    """A digest of a notebook's code, of every source file that it reaches, and of the plants."""
    contents = {"notebook": code.encode(), "plants": _plants_as_read()}
    contents |= {name: (package / name).read_bytes() for name in sorted(reached(package, code))}
    digests = {name: hashlib.sha256(content).hexdigest()[:12] for name, content in contents.items()}
    return "".join(f"{digest} {name}\n" for name, digest in digests.items())


def reached(package: Path, code: str) -> set[str]:
    found, waiting = set(), [*imported_by(package, code), *_called_by(code)]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            text = (package / name).read_text(encoding="utf-8")
            more = [*imported_by(package, text), *_called_by(text)]
            waiting += [other for other in more if (name, other) not in NOT_FOLLOWED]
    folders = {folder for name in found for folder in Path(name).parents}
    return found | {RUNNER} | {(folder / "__init__.py").as_posix() for folder in folders}


def imported_by(package: Path, code: str) -> Iterator[str]:
    """The package's files that this code imports, inside functions too."""
    for node in ast.walk(_parsed(code)):
        if isinstance(node, ast.Import):
            yield from (file for alias in node.names for file in _file_of(package, alias.name))
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield from _file_of(package, f"{node.module}.{alias.name}")


def _called_by(code: str) -> Iterator[str]:
    for node in ast.walk(_parsed(code)):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "outputs":
            yield from BY_METHOD.get(node.attr, [])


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
        if isinstance(node, ast.ImportFrom) and parts[:1] in ([a.name] for a in node.names):
            yield from _file_of(package, f"{node.module}.{parts[0]}")
            return
    yield "__init__.py"  # and so everything


@cache
def _parsed(code: str) -> ast.Module:
    return ast.parse(code.replace("%matplotlib", "# "))


@cache
def _plants_as_read() -> bytes:
    plants = [dataclasses.astuple(paper_plant(instance)) for instance in (1, 2)]
    return json.dumps(plants, default=np.ndarray.tolist).encode()
