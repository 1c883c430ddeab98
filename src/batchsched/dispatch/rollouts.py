"""Running a priority rule on one plant: in many scenarios at once, or step by step."""

import numpy as np

from batchsched.dispatch.episodes import LAST_END, Futures, choose, futures_of, hear, run_episodes
from batchsched.dispatch.guard import first_chains
from batchsched.dispatch.layout import NOBODY, model_of, new_state
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import in_threads
from batchsched.timing.campaigns import facts_of

AT_A_TIME = 16  # scenarios, which keeps memory low and lets Ctrl-C be heard


class Dispatcher:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.facts = plant, facts_of(plant)
        self.model = model_of(plant, *first_chains(plant))

    def run(self, weights: FloatArray, futures: Futures) -> tuple[IntArray, FloatArray]:
        """(S, N) completions, and (S,) steps of cleaning."""
        results = np.empty_like(futures.due), np.empty(len(futures.due))
        state, clocks = (
            new_state(self.plant, self.model),
            np.zeros((LAST_END + 1, len(self.plant.units))),
        )
        run_episodes(
            self.facts, self.model, state, np.array(weights, float), futures, clocks, *results
        )
        return results

    def simulate(self, weights: FloatArray, scenarios: Scenarios) -> tuple[IntArray, FloatArray]:
        def some(first: int) -> tuple[IntArray, FloatArray]:
            return self.run(weights, futures_of(self.plant, scenarios[first : first + AT_A_TIME]))

        completion, cleaning = zip(
            *in_threads(some, range(0, len(scenarios), AT_A_TIME)), strict=True
        )
        return np.concatenate(completion), np.concatenate(cleaning)

    def episode(self, weights: FloatArray) -> "Episode":
        return Episode(self, weights)


class Episode:
    """It decides only at news, or when it meant to, and so does just what `run` does."""

    def __init__(self, dispatcher: Dispatcher, weights: FloatArray) -> None:
        self.plant, self.wake = dispatcher.plant, 0.0
        self._state = new_state(self.plant, dispatcher.model)
        self._fixed = dispatcher.facts, dispatcher.model, self._state, np.array(weights, float)
        self._due = self.plant.due.astype(np.int64)

    def control(self, seen: Observation) -> IntArray:
        units, due = self._state.units, seen.due.astype(np.int64)
        news, ended = np.flatnonzero(due != self._due), seen.free & (units["busy"] == 1)
        down = seen.down & np.ones(len(units), bool)
        if not (
            seen.time >= self.wake or len(news) or ended.any() or (down != units["down"]).any()
        ):
            return seen.running
        hear(*self._fixed[:3], float(seen.time), self._due, due, news, ended, down)
        self._choose(seen)
        self._due, self.wake = due, float(self._state.totals["wake"][0])
        return np.where(units["chosen"] == NOBODY, seen.running, units["chosen"])

    def _choose(self, seen: Observation) -> None:
        choose(*self._fixed, float(seen.time))
