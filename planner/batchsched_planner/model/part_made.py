"""Orders that are partly made. The rest of one is a smaller order, in each unit's own batches."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from batchsched_planner.model.distributions import Distributions
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios

_ARRAYS = "size", "batches", "batch_size", "batch_time", "batch_time_min", "batch_time_max"
_ROUNDING = 1e-9  # 0.3 − 2 × 0.1 is to be one batch of 0.1


def size_after(plant: ExtendedPlant, order: int, unit: int, size: float, batches: float) -> float:
    """What is left of `size` after some batches. A run at a rate is one batch of the order."""
    left = float(size - batches * plant.batch_size[order, unit])
    return float(f"{left:.12g}") if left > _ROUNDING * plant.size[order] else 0.0


def cut_down(plant: ExtendedPlant, sizes: Mapping[int, float]) -> ExtendedPlant:
    """The plant with these smaller sizes for some of its orders."""
    if not sizes:
        return plant
    cut = replace(plant, **{name: getattr(plant, name).copy() for name in _ARRAYS})
    run_times = None if plant.run_times is None else plant.run_times.copy()
    shares_of_runs = {}
    for order, size in sizes.items():
        cut.size[order] = size
        for unit in np.flatnonzero(plant.can_make[order]).tolist():
            cell = order, unit
            if run_times is None or not run_times[cell]:
                cut.batches[cell] = _rounded_up(size / plant.batch_size[cell])
                continue
            run_times[cell] *= size / plant.size[order]
            if plant.has_own_distribution(order, unit):
                shares_of_runs[cell] = size / plant.size[order]
            saved = plant.batch_time[cell] - _rounded_up(run_times[cell])
            cut.batch_size[cell] = size
            for times in (cut.batch_time, cut.batch_time_min, cut.batch_time_max):
                times[cell] = max(times[cell] - saved, 1)
    if plant.distributions and shares_of_runs:
        cut = replace(cut, distributions=_for_smaller_runs(plant.distributions, shares_of_runs))
    return replace(cut, run_times=run_times)


def _for_smaller_runs(
    distributions: Distributions, shares: Mapping[tuple[int, int], float]
) -> Distributions:
    """A history gives the time of a whole run. `shares` are what is left, by order and unit."""
    each, of_campaign = list(distributions.each), distributions.of_campaign.copy()
    for cell, share in shares.items():
        each.append(each[of_campaign[cell]].for_size(share))
        of_campaign[cell] = len(each) - 1
    return Distributions(tuple(each), of_campaign)


def _rounded_up(count: float) -> int:
    return max(int(np.ceil(count * (1 - _ROUNDING))), 1)


def scenarios_cut_down(
    plant: ExtendedPlant, cut: ExtendedPlant, scenarios: ExtendedScenarios
) -> ExtendedScenarios:
    """The plant's scenarios, for the plant that was cut down. An order keeps its last batches."""
    if cut.batches is plant.batches:
        return scenarios
    gone = (plant.batches - cut.batches).ravel()
    columns = np.arange(cut.batches.sum()) + np.repeat(gone.cumsum(), cut.batches.ravel())
    times = scenarios.batch_times[:, columns]
    for order, unit in np.argwhere(cut.batch_time != plant.batch_time).tolist():  # at a rate
        whole, rest = plant.batch_time[order, unit], cut.batch_time[order, unit]
        drawn = times[:, cut.first_batch[order, unit]].astype(float)
        # A run that may be off spec holds several attempts, each of which is now shorter.
        may_fail = plant.has_own_distribution(order, unit)
        shorter = np.rint(drawn * rest / whole) if may_fail else drawn - (whole - rest)
        times[:, cut.first_batch[order, unit]] = shorter.clip(1)
    return replace(scenarios, batch_times=times)
