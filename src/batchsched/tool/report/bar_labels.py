"""The names on the bars of a chart. A `Text` for each takes minutes to lay out in a large plant."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from batchsched.support.arrays import FloatArray

SMALLEST_NAME, SMALLEST_PRODUCT = 2, 5  # in points
LINE, CAPITAL = 1.15, 0.72  # heights, as shares of the font size
MARGIN = 2  # points that the two ends of a line leave free together
HINTING = 1.05  # Small letters may grow by this much when they are fitted to whole pixels.


class Label(NamedTuple):
    order: str
    product: str  # shown where there is room
    colour: str


class BarLabels(Artist):
    """`boxes` (bars, 2, 2) hold two opposite corners of each bar, on the axes."""

    zorder = 3

    def __init__(self, labels: Sequence[Label], boxes: FloatArray, font_size: float) -> None:
        super().__init__()
        self._labels, self._boxes, self._font_size = labels, boxes, font_size
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        pixels = renderer.points_to_pixels(1.0)
        corners = self.get_transform().transform(self._boxes.reshape(-1, 2)).reshape(-1, 2, 2)
        middles, rooms = corners.mean(axis=1), np.abs(corners[:, 1] - corners[:, 0]) / pixels
        page_height, pen = renderer.get_canvas_width_height()[1], renderer.new_gc()
        font = cache(lambda size: FontProperties(size=size))
        for label, (x, y), room in zip(self._labels, middles.tolist(), rooms.tolist(), strict=True):
            pen.set_foreground(label.colour)
            lines, is_turned = fitted(label, *room, self._font_size)
            for text, size, along, across in _placed(lines):
                right, up = (-across, along) if is_turned else (along, across)
                left, base = x + right * pixels, y + up * pixels
                base = page_height - base if renderer.flipy() else base
                renderer.draw_text(pen, left, base, text, font(size), 90 * is_turned)
        pen.restore()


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
    lines = [(order, size)]
    product_size = min(font_size - 1, across / LINE - size, _size_to_fit(product, along))
    if product and product_size >= SMALLEST_PRODUCT:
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
