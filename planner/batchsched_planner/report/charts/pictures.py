"""Writing a chart to a file, so that the same chart always gives the same bytes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib import rc_context, style
from matplotlib.figure import Figure

from batchsched.support.atomic import write_bytes
from batchsched.support.errors import InputError, warn

UNDATED = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in UNDATED:
        raise InputError(f"{path}: a chart is written as .png, .pdf or .svg.")


@contextmanager
def in_our_style() -> Iterator[None]:
    """Set the user's own matplotlib settings aside, both while a chart is made and while it is
    drawn. With them, it might need LaTeX, be cropped, or show the hours of another time zone."""
    ours: Any = {"svg.hashsalt": "", "svg.fonttype": "none", "timezone": "UTC"}
    with style.context("default"), rc_context(ours):
        yield


@in_our_style()
def write_figure(figure: Figure, path: Path) -> None:
    suffix = path.suffix.lower()
    dpi = min(150, 8000 / max(figure.get_size_inches()))
    picture = io.BytesIO()  # matplotlib's PDF writer does not end cleanly on a full disk.
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure.savefig(picture, format=suffix[1:], dpi=dpi, metadata=UNDATED[suffix])
    write_bytes(path, picture.getvalue())
    lacks_letters = False
    for warning in caught or []:
        if str(warning.message).startswith("Glyph"):
            lacks_letters = True
        else:
            warnings.warn(warning.message, stacklevel=2)
    if lacks_letters and suffix != ".svg":
        warn(f"{path}: the chart's font lacks some letters of your names. An .svg shows them all.")
