"""How a policy or a schedule saves and draws itself without importing a file format.

`files` and `plots` register their functions here when the package is imported.
"""

from functools import singledispatch
from pathlib import Path


@singledispatch
def save(result: object, path: Path) -> None:
    raise TypeError(f"No file format is registered for {type(result).__name__}.")


@singledispatch
def draw(result: object, path: Path) -> None:
    raise TypeError(f"No chart is registered for {type(result).__name__}.")


@singledispatch
def report(result: object, path: Path, beta: float) -> None:
    raise TypeError(f"No page is registered for {type(result).__name__}.")
