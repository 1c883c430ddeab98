"""Progress bars, where somebody can watch them."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def new_bar(items: Iterable[Any] | None = None, wanted: bool = True, **options: Any) -> Any:
    """A bar is drawn only on a terminal or in a notebook, since it would fill a log."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (wanted and (in_notebook or on_terminal)):
        options["disable"] = True  # Otherwise it is left to tqdm, which heeds TQDM_DISABLE.
    return tqdm(items, **options)
