"""Adding up a calendar's working time."""

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched_planner.model.calendar import Calendar


def worked_by_edges(calendar: Calendar, until: float) -> tuple[FloatArray, FloatArray]:
    """The edges of its windows from step 0 on, and the working time up to each, for `np.interp`."""
    windows = calendar.windows(until).clip(0, until)
    windows = np.vstack([[0, 0], windows[windows[:, 0] < windows[:, 1]]])
    lengths = np.diff(windows).ravel()
    return windows.ravel(), np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()]).ravel()
