"""Scenarios from a researcher's own draws."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batchsched.plant import NO_DUE_DATE
from batchsched.scenarios import Scenarios, Stream, draw_scenarios
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError, check_made_by, did_you_mean, listed, warn
from batchsched_planner.model import limits
from batchsched_planner.model.distributions import whole_steps
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import stage_key
from batchsched_planner.model.wording import counted

NOTABLE_ROUNDING = 0.05  # of the mean time


def build_scenarios(
    plant: ExtendedPlant,
    *,
    recipes: Mapping[tuple[str, ...], ArrayLike]
    | Mapping[tuple[str, str], ArrayLike]
    | None = None,
    orders: Mapping[tuple[str, ...], ArrayLike] | Mapping[tuple[str, str], ArrayLike] | None = None,
    due: Mapping[str, ArrayLike] | None = None,
    seed: int = 0,
    stream: Stream = "test",
) -> Scenarios:
    """Make scenarios of your own draws. All that you leave out is as `draw_scenarios` draws it.

    Every array has one row for each scenario, so draws may be correlated in any way. Times are in
    the plant's time unit, and are rounded to its step. A batch's time includes any remakes.

    Parameters
    ----------
    recipes
        Batch times by (product, unit). An array of shape (S,) gives all batches of the recipe one
        time in each scenario. One of shape (S, batches) has a column for each, order after order.
        Where the unit serves several of the product's stages, the key is (product, unit, stage).
    orders
        The same by (order, unit). For that order, they take the place of those in `recipes`.
    due
        Due dates by order, of shape (S,), as times since the plant's start.
    """
    check_made_by("load_plant", ExtendedPlant, plant)
    draws = _GivenDraws(plant)
    for argument, given in (("recipes", recipes), ("orders", orders), ("due", due)):
        draws.add(argument, {} if given is None else given)
    if draws.problems:
        raise InputError(*draws.problems)
    if draws.count is None:
        raise InputError("There are no draws. Give recipes, orders or due, or use draw_scenarios.")

    own = draw_scenarios(plant, draws.count, seed=seed, stream=stream)
    longest = max((int(whole_steps(times.max())) for _, times in draws.batch_times), default=1)
    wide_enough = np.promote_types(own.batch_times.dtype, np.min_scalar_type(longest))
    scenarios = replace(own, batch_times=own.batch_times.astype(wide_enough), due=own.due.copy())
    for columns, times in draws.batch_times:
        scenarios.batch_times[:, columns] = whole_steps(times)
    for order, times in draws.due.items():
        scenarios.due[:, order] = np.rint(times)
    _warn_of_rounding(plant, [times for _, times in draws.batch_times])
    if draws.batch_times and not plant.horizon_is_given:
        _warn_of_a_short_horizon(plant, scenarios, own)
    return scenarios


class _GivenDraws:
    """The user's arrays, checked, and in steps that are not yet rounded."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant = plant
        self.positions = {
            kind: {name: at for at, name in enumerate(names)}
            for kind, names in (
                ("product", plant.products),
                ("unit", plant.units),
            )
        }
        self.positions["order"] = {plant.orders[last]: last for last in plant.order_book}
        self.count: int | None = None  # of scenarios
        self.batch_times: list[tuple[IntArray, FloatArray]] = []  # columns, and their times
        self.due: dict[int, FloatArray] = {}
        self.problems: list[str] = []

    def add(self, argument: str, given: Mapping[Any, ArrayLike]) -> None:
        if not hasattr(given, "items"):
            self.problems.append(f"{argument}: must be a dict from names to arrays of times.")
            return
        for key, values in given.items():
            try:
                if argument == "due":
                    self._add_due(key, values)
                else:
                    self._add_batches("product" if argument == "recipes" else "order", key, values)
            except InputError as error:
                self.problems.append(f"{argument}[{key!r}]: {error}")

    def _add_due(self, name: str, values: ArrayLike) -> None:
        order, times = self._position("order", name), self._in_steps(values)
        if self.plant.due[order] == NO_DUE_DATE:
            raise InputError("the order has no due date. Give it one in the plant, to plan by.")
        if times.ndim != 1:
            raise InputError(f"has the shape {times.shape}. Give one due date for each scenario.")
        self.due[order] = times

    def _add_batches(self, kind: str, key: Any, values: ArrayLike) -> None:
        plant = self.plant
        if not (isinstance(key, tuple) and len(key) in ((2, 3) if plant.routes else (2,))):
            raise InputError(f"the key must be a pair of names, ({kind}, unit).")
        at, unit = self._position(kind, key[0]), self._position("unit", key[1])
        orders = (
            np.flatnonzero(plant.product == at) if kind == "product" else np.array(plant.route(at))
        )
        orders = orders[plant.can_make[orders, unit]]
        if not len(orders):
            what = "no order of that product can" if kind == "product" else "that order cannot"
            raise InputError(f"{what} run on that unit. Leave it out.")
        if plant.routes:
            orders = self._at_one_stage(orders, kind, key)
        firsts, counts = plant.first_batch[orders, unit], plant.batches[orders, unit]
        columns = np.concatenate([a + np.arange(n) for a, n in zip(firsts, counts, strict=True)])
        times = self._in_steps(values)
        if times.ndim == 2 and times.shape[1] != len(columns):
            raise InputError(
                f"has the shape {times.shape}. Give ({len(times)}, {len(columns)}), with a column "
                f"for each batch, or ({len(times)},) for one time that all of them share."
            )
        if times.ndim == 1 and np.ptp(plant.batch_time[orders, unit]):
            raise InputError("runs at a rate, so its orders cannot share a time. Use orders.")
        self.batch_times.append((columns, times.reshape(len(times), -1)))

    def _at_one_stage(self, tasks: IntArray, kind: str, key: tuple[Any, ...]) -> IntArray:
        stages = [self.plant.stage_name(task) for task in tasks.tolist()]
        served = listed(dict.fromkeys(stages))
        if len(key) == 2:
            if len(set(stages)) > 1:
                cure = f"Name one in the key, as ({kind}, unit, stage)."
                raise InputError(f"the unit serves the stages {served}. {cure}")
            return tasks
        is_meant = np.array([stage_key(stage) == stage_key(str(key[2])) for stage in stages])
        if not is_meant.any():
            raise InputError(f'the unit does not serve the stage "{key[2]}". Give one of {served}.')
        return tasks[is_meant]

    def _position(self, kind: str, name: object) -> int:
        known = self.positions[kind]
        if name not in known:
            hint = did_you_mean(name, known) if isinstance(name, str) else " Names are text."
            raise InputError(f'the plant has no {kind} "{name}".{hint}')
        return known[str(name)]

    def _in_steps(self, values: ArrayLike) -> FloatArray:
        plant = self.plant
        try:
            # As numbers, numpy's own dates and durations would count in units of their own.
            times = None if np.asarray(values).dtype.kind in "mMbc" else np.asarray(values, float)
        except (TypeError, ValueError):
            times = None
        if times is None:
            raise InputError(f"is not an array of numbers. Give times in {plant.time_unit}.")
        if times.ndim not in (1, 2) or not times.size:
            raise InputError(f"has the shape {times.shape}. Give one row for each scenario.")
        if self.count is None:
            self.count = len(times)
        if len(times) != self.count:
            raise InputError(
                f"has {counted(len(times), 'row')}, and the first array has {self.count:,}. "
                "Give each array one row for each scenario."
            )
        most = limits.TIME_STEPS * plant.time_step
        if len(bad := np.argwhere(~((times >= 0) & (times <= most)))):
            raise InputError(
                f"holds {times[tuple(bad[0])]:g} at {bad[0].tolist()}. "
                f"Each time must be a number from 0 to {most:,.0f} {plant.time_unit}."
            )
        return times / plant.time_step


def _warn_of_rounding(plant: ExtendedPlant, all_times: Sequence[FloatArray]) -> None:
    if any(np.abs(whole_steps(t) - t).mean() > NOTABLE_ROUNDING * t.mean() for t in all_times):
        warn(
            f"Rounding to the time step of {plant.time_step:g} {plant.time_unit} moves some of "
            f"these times by over {NOTABLE_ROUNDING:.0%} on average. Set a shorter time_step."
        )


def _warn_of_a_short_horizon(plant: ExtendedPlant, built: Scenarios, own: Scenarios) -> None:
    """It was made long enough for the plant's own times, on each order's slowest unit."""
    choices = plant.can_make.sum(axis=1)

    def most_work(scenarios: Scenarios) -> int:
        slowest = np.maximum.reduceat(scenarios.durations(plant), choices.cumsum() - choices, 1)
        return int(slowest.sum(axis=1, dtype=np.int64).max())

    allowed = (plant.setup + plant.batches * plant.batch_time_max).max(axis=1).sum()
    if most_work(built) > max(allowed, most_work(own)):
        warn(
            "These times are longer than those for which the plant's horizon was chosen, so an "
            "order may be left unfinished, and look cheap. Set a later horizon in the settings."
        )
