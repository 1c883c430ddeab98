"""Running a priority policy on one plant: in many scenarios at once, or turn by turn."""

from collections.abc import Iterator
from functools import lru_cache, partial

from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import FloatArray
from batchsched.tool.engine.known import known_at_the_start
from batchsched.tool.engine.loop import Futures, Trace, new_trace
from batchsched.tool.engine.playing import futures_of, in_pieces, in_whole_steps, outcomes_of
from batchsched.tool.model.packed import pack
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedulers.dispatching import play_scenarios, take_turn_from_python
from batchsched.tool.schedulers.features import WEIGHTS, caution_of, in_full
from batchsched.tool.schedulers.priority_memory import Memory, new_memory, traits_of
from batchsched.tool.schedulers.reservations import first_guard
from batchsched.tool.schedulers.scoring import Rule


class Dispatcher:
    """All that a priority policy needs of a plant, whatever its weights."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant, self.packed, self.traits = plant, pack(plant), traits_of(plant)
        self.first_guard = first_guard(plant, self.traits.typical if plant.uncertain else 0)
        self._origin = known_at_the_start(self.packed)
        self._cautious_traits = lru_cache(maxsize=2)(partial(traits_of, plant))

    def rule(self, weights: FloatArray) -> Rule:
        traits = self._cautious_traits(caution) if (caution := caution_of(weights)) else self.traits
        return Rule(self.packed, traits, in_full(weights), is_atcs=len(weights) < WEIGHTS)

    def new_memory(self) -> Memory:
        return new_memory(self.packed, self.traits, self.first_guard)

    def play(self, weights: FloatArray, futures: Futures) -> Trace:
        known, trace = self._origin.blank(), new_trace(self.packed, len(futures.due))
        rule, memory = self.rule(weights), self.new_memory()
        play_scenarios(rule, self.first_guard, futures, self._origin, known, memory, trace)
        return trace

    def outcomes(self, weights: FloatArray, scenarios: Scenarios) -> Iterator[Outcomes]:
        def play(rows: slice) -> Outcomes:
            trace = self.play(weights, futures_of(self.plant, scenarios[rows]))
            return in_whole_steps(outcomes_of(self.plant, trace))

        return in_pieces(play, len(scenarios))


@lru_cache(maxsize=4)
def dispatcher_of(plant: ExtendedPlant) -> Dispatcher:
    return Dispatcher(plant)


class PriorityDecider:
    """A `Decider`, for one episode from its start."""

    def __init__(self, dispatcher: Dispatcher, weights: FloatArray) -> None:
        self.packed, self._first_guard = dispatcher.packed, dispatcher.first_guard
        self.known = known_at_the_start(self.packed)
        self._rule, self._memory = dispatcher.rule(weights), dispatcher.new_memory()
        self._is_first = True

    def decide(self) -> None:
        turn = self._rule, self._first_guard, self.known, self._memory, self._is_first
        take_turn_from_python(*turn)
        self._is_first = False
