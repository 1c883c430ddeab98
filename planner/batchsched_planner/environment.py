"""Any plant as a Gymnasium environment, registered as `batchsched/Plant-v0`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np

from batchsched.layers import input_count, input_scaling
from batchsched.masks import Turns
from batchsched.policy import nearest_control
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import UNFINISHED, cost_in_steps
from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.errors import InputError
from batchsched_planner.engine.plain.simulator import ExtendedObservation, ExtendedSimulator
from batchsched_planner.loading import load_plant
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers import choice_features
from batchsched_planner.schedulers.choice_features import ChoiceFeatures, Choices
from batchsched_planner.schedulers.guarding.masks import Masks

LIMIT = 100.0  # on each scaled input


class _Orders(gymnasium.spaces.Discrete):
    """Gymnasium's `sample` wants an int8 mask, and other libraries a boolean one. Both do here."""

    def sample(self, mask: Any = None, *more: Any, **named: Any) -> Any:
        return super().sample(None if mask is None else np.asarray(mask, np.int8), *more, **named)


class PlantEnv(gymnasium.Env):
    """One step is one free unit's choice under the full mask: an order, or N to idle.
    With stages, the choices are tasks: each is one order at one stage.

    Time runs on until some unit has a choice. An action that is masked is rounded to the
    nearest allowed one. An episode's rewards add up to minus its cost.

    With `observation="choices"`, the agent sees a row of `feature_names` for each choice, and its
    action is a row. With the same number of `rows`, all plants then have the same spaces.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 4}
    feature_names = choice_features.FEATURES  # the columns, with observation="choices"

    def __init__(
        self,
        plant: ExtendedPlant | str | Path = "instance1",
        experiment: str | None = None,
        render_mode: str | None = None,
        observation: str = "state",
        rows: int | None = None,
    ) -> None:
        _check_observation(observation, rows)
        if render_mode not in (None, *self.metadata["render_modes"]):
            raise InputError(f'The render_mode is "rgb_array" or None, not {render_mode!r}.')
        self.render_mode = render_mode
        if isinstance(plant, ExtendedPlant) and experiment is not None:
            raise InputError("The plant is already loaded. Give the experiment to load_plant.")
        self.plant = (
            plant if isinstance(plant, ExtendedPlant) else load_plant(plant, experiment=experiment)
        )
        self._masks, self._by_choices, self._rows = Masks(), observation == "choices", rows
        actions = rows or self.plant.idle + 1
        self.action_space = _Orders(actions)
        if self._by_choices:
            self._choice_features = ChoiceFeatures(self.plant)
            limit, shape = choice_features.LIMIT, (actions, len(self.feature_names))
            self.observation_space = gymnasium.spaces.Box(-limit, limit, shape, np.float32)
            return
        self._scaling = input_scaling(self.plant, ranges=(1, 1, 1, 1, 1))
        size = input_count(self.plant) + len(self.plant.orders) + len(self.plant.units)
        for per_unit_inputs in (self.plant.rules.failures, self.plant.rules.calendars):
            if per_unit_inputs:
                size += len(self.plant.units)
        self.observation_space = gymnasium.spaces.Box(-LIMIT, LIMIT, (size,), np.float32)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        draw = int(self.np_random.integers(2**62))
        self._scenario = draw_scenarios(self.plant, 1, seed=draw, stream="training")
        self._simulator, self._charged = ExtendedSimulator(self.plant, self._scenario), 0.0
        self._begin_step()
        return self._next_choice()

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self._simulator.over:
            self._turns.choose(_control_of(action, self._choices), self._unit)
        features, info = self._next_choice()
        cost = self._cost_so_far()
        reward, self._charged = self._charged - cost, cost
        # The horizon belongs to the problem, and is charged for: it ends, and does not truncate.
        return features, reward, self._simulator.over, False, info

    def render(self) -> Any:
        """A Gantt chart of the campaigns that have ended, as (height, width, 3) bytes."""
        if self.render_mode is None:
            return None
        from batchsched_planner.report.charts.gantt import (
            gantt_pixels,  # matplotlib is slow to import
        )

        ended = [each for each in self._simulator.campaigns if each.end <= self._simulator.time]
        return gantt_pixels(self.plant, ended)

    def action_masks(self) -> BoolArray:
        """For each action, whether it is allowed now."""
        return self._choices.mask.copy()

    def scheduler(
        self, act: Callable[[Any, BoolArray], Any]
    ) -> Callable[[ExtendedObservation], IntArray]:
        """Make `act(observation, mask) -> action` into a scheduler that `evaluate` takes.

        With `observation="choices"`, it runs on any plant.
        """
        masks = Masks()

        def schedule(seen: ExtendedObservation) -> IntArray:
            turns = masks.turns(seen)
            for unit in np.flatnonzero(seen.free).tolist():
                if (mask := turns.allowed(unit))[:-1].any():
                    choices = self._choices_of(seen, turns, unit, mask)
                    turns.choose(_control_of(act(choices.features, choices.mask), choices), unit)
            return turns.control

        return schedule

    def _begin_step(self) -> None:
        self._seen = self._simulator.observe()
        self._turns = self._masks.turns(self._seen)
        self._still_to_ask = np.flatnonzero(self._seen.free).tolist()

    def _next_choice(self) -> tuple[Any, dict[str, Any]]:
        self._unit, allowed = 0, np.arange(self.plant.idle + 1) == self.plant.idle
        while not self._simulator.over:
            if not self._still_to_ask:
                busy = not self._seen.free.any() or not self._seen.waiting.any()
                self._simulator.step(self._turns.control, np.inf if busy else 0)
                self._begin_step()
            elif (mask := self._turns.allowed(unit := self._still_to_ask.pop(0)))[:-1].any():
                self._unit, allowed = unit, mask
                break
        self._choices = self._choices_of(self._seen, self._turns, self._unit, allowed)
        info = {"action_mask": self.action_masks(), "unit": self._unit, "time": self._seen.time}
        if self._by_choices:
            info["orders"] = self._choices.controls.copy()
        return self._choices.features, info

    def _choices_of(
        self, seen: ExtendedObservation, turns: Turns, unit: int, allowed: BoolArray
    ) -> Choices:
        if not self._by_choices:
            return Choices(self._state(seen, turns, unit), allowed, np.arange(len(allowed)))
        if (features := self._choice_features).plant is not seen.plant:
            features = self._choice_features = ChoiceFeatures(seen.plant)
        return features.choices(seen, turns.control, unit, allowed, self._rows or len(allowed))

    def _state(self, seen: ExtendedObservation, turns: Turns, unit: int) -> Any:
        """The paper's state, scaled; which orders wait; and whose turn it is. Then, on a plant
        that has them, which units are down, and how long each works until its next break."""
        centre, half_width = self._scaling
        waiting = seen.waiting & ~np.isin(np.arange(self.plant.idle), turns.control)
        parts = (seen.state() - centre) / half_width, waiting, np.arange(len(seen.free)) == unit
        rules = self.plant.rules
        more = [seen.down.astype(float)] if rules.failures else []
        if rules.calendars:
            windows = np.array(
                [rules.calendar(u).window_after(seen.time, 0) for u in range(len(seen.free))]
            )
            left = np.minimum((windows[:, 1] - seen.time) / self.plant.duration.max(), 2)
            more.append(left * (windows[:, 0] <= seen.time))
        return np.clip(np.concatenate([*parts, *more]), -LIMIT, LIMIT).astype(np.float32)

    def _cost_so_far(self) -> float:
        """By the due dates that are visible, until the true ones settle it at the end."""
        seen = self._seen
        due = self._scenario.due[0] if self._simulator.over else seen.due
        ends = np.where(seen.completion == UNFINISHED, seen.time, seen.completion)
        if (
            self._simulator.over and self.plant.rules.is_multi_stage
        ):  # The last waits may not be over.
            ends = self._simulator.completion.copy()
        ends[seen.arrival == NEVER] = 0
        cost = cost_in_steps(self.plant, ends, due, self._simulator.cleaning)
        return float(cost) * self.plant.time_step


def _control_of(action: Any, choices: Choices) -> int:
    return int(choices.controls[nearest_control(int(action), choices.mask)])


def _check_observation(observation: str, rows: int | None) -> None:
    if observation not in ("state", "choices"):
        raise InputError(f'The observation is "state" or "choices", not {observation!r}.')
    if rows is not None and observation != "choices":
        raise InputError('rows goes with observation="choices". Add that, or leave rows out.')
    if rows is not None and not (isinstance(rows, int | np.integer) and rows >= 2):
        raise InputError(f"rows must be a whole number, 2 or more, not {rows!r}.")
