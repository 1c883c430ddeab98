"""The names on the bars of a chart. A `Text` for each takes minutes to lay out in a large plant."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath, text_to_path
from matplotlib.transforms import Affine2D

from batchsched.support.arrays import FloatArray

MOST_AS_TEXT = 1000  # bars. Above this, names are drawn as shapes, which cannot be searched for.
SMALLEST_NAME = 2  # points. An order's name is never drawn smaller.
SMALLEST_LEGIBLE = 5.5  # points. Below this a name is shortened, and a product is left out.
LINE = 1.15  # the height of a line, as a share of the font size
CAPITAL = 0.72  # the height of a capital letter, as such a share
MARGIN = 2  # points that the two ends of a line leave free together
HINTING = 1.05  # Small letters may grow by this much when they are fitted to whole pixels.


class Label(NamedTuple):
    order: str
    short_order: str  # shown where the whole name would be too small to read
    product: str  # shown where there is room
    colour: str


class _LabelLine(NamedTuple):
    text: str
    size: float
    is_turned: bool
    colour: str
    x: float  # where it begins, in pixels
    y: float


class BarLabels(Artist):
    """`boxes` (bars, 2, 2) hold two opposite corners of each bar, on the axes."""

    zorder = 3

    def __init__(self, labels: Sequence[Label], boxes: FloatArray, font_size: float) -> None:
        super().__init__()
        self._labels, self._boxes, self._font_size = labels, boxes, font_size
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        # An .svg leaves the setting of text to its viewer, and so is quick at any size.
        is_slow = len(self._labels) > MOST_AS_TEXT and not self._is_svg
        to_stamp, pen = [], renderer.new_gc()
        for line in self._lines(renderer.points_to_pixels(1.0)):
            if is_slow and all(map(_stands_alone, line.text)):
                to_stamp.append(line)
            else:
                _write(renderer, pen, line)
        _stamp(renderer, pen, to_stamp)
        pen.restore()

    @property
    def _is_svg(self) -> bool:
        figure: Any = self.figure
        return isinstance(figure.canvas, FigureCanvasSVG)

    def _lines(self, pixels: float) -> Iterator[_LabelLine]:
        """`pixels` is how many make a point."""
        corners = self.get_transform().transform(self._boxes.reshape(-1, 2)).reshape(-1, 2, 2)
        middles, rooms = corners.mean(axis=1), np.abs(corners[:, 1] - corners[:, 0]) / pixels
        for label, (x, y), room in zip(self._labels, middles.tolist(), rooms.tolist(), strict=True):
            lines, is_turned = fitted(label, room[0], room[1], self._font_size)
            for text, size, along, across in _placed(lines):
                right, up = (-across, along) if is_turned else (along, across)
                yield _LabelLine(
                    text, size, is_turned, label.colour, x + right * pixels, y + up * pixels
                )


def _write(renderer: Any, pen: Any, line: _LabelLine) -> None:
    y = renderer.get_canvas_width_height()[1] - line.y if renderer.flipy() else line.y
    pen.set_foreground(line.colour)
    renderer.draw_text(
        pen, line.x, y, line.text, FontProperties(size=line.size), 90 * line.is_turned
    )


def _stamp(renderer: Any, pen: Any, lines: list[_LabelLine]) -> None:
    """Draw each letter once, and copy it to all its places. To set a line takes a millisecond."""
    pixels, places = renderer.points_to_pixels(1.0), defaultdict(list)
    for text, size, is_turned, colour, x, y in lines:
        for letter in text:
            places[letter, size, is_turned, colour].append((x, y))
            width = _letter_width(letter) * size * pixels
            x, y = (x, y + width) if is_turned else (x + width, y)
    pen.set_linewidth(0)
    pen.set_snap(False)
    for (letter, size, is_turned, colour), points in places.items():
        if not letter.isspace():
            shape = TextPath((0, 0), letter, size * pixels, usetex=False)
            turn = Affine2D().rotate_deg(90 * is_turned)
            renderer.draw_markers(pen, shape, turn, Path(points), Affine2D(), to_rgba(colour))


@cache
def _stands_alone(letter: str) -> bool:
    """Accents, and scripts that run from the right, take their shape from their neighbours."""
    is_accent = unicodedata.category(letter).startswith("M")
    return not is_accent and unicodedata.bidirectional(letter) not in ("R", "AL")


def fitted(
    label: Label, width: float, height: float, font_size: float
) -> tuple[list[tuple[str, float]], bool]:
    """The lines with their sizes, for a bar of so many points, and whether they are turned.

    A name that is too long for its bar is turned on its side, and shrunk to fit.
    """
    order, product = (" ".join(text.splitlines()) for text in (label.order, label.product))
    is_turned = _size_to_fit(order, width) < min(font_size, _size_to_fit(order, height))
    along, across = (height, width) if is_turned else (width, height)
    size = max(_in_half_points(min(font_size, across, _size_to_fit(order, along))), SMALLEST_NAME)
    if size < SMALLEST_LEGIBLE and label.order != label.short_order:
        return fitted(label._replace(order=label.short_order), width, height, font_size)
    lines = [(order, size)]
    product_size = min(font_size - 1, size, across / LINE - size, _size_to_fit(product, along))
    if product != order and product_size >= SMALLEST_LEGIBLE:
        lines.append((product, _in_half_points(product_size)))
    return lines, is_turned


def _placed(lines: list[tuple[str, float]]) -> Iterator[tuple[str, float, float, float]]:
    """Each line with where it begins, in points from the middle of its bar."""
    top = LINE * sum(size for _, size in lines) / 2
    for text, size in lines:
        yield text, size, -size * _length(text) / 2, top - size * (LINE + CAPITAL) / 2
        top -= LINE * size


def _size_to_fit(text: str, room: float) -> float:
    return (room - MARGIN) / max(HINTING * _length(text), 0.1)


def _in_half_points(size: float) -> float:
    return int(2 * size) / 2


def _length(text: str) -> float:
    """As a multiple of the font size."""
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    """It is measured between two strokes, since a space alone has no width."""
    font = FontProperties(size=1)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(with_it - without)
