"""The margins that replanning can leave for what it cannot foresee."""

from typing import NamedTuple


class Margins(NamedTuple):
    stretch: float | None = 1.0  # of every expected duration; None to search over scenarios
    end_price: float = 0.0  # of each step until a unit ends, against the mean weight
    completion_weight: float = 0.0  # of each step until an order ends, against the mean weight


NO_MARGINS = Margins()
OVER_SCENARIOS = Margins(stretch=None)
