"""Which plan to follow after a piece of news."""

from collections.abc import Callable
from typing import Any

import numpy as np

from batchsched.metrics import value_at_risk
from batchsched.support.arrays import FloatArray
from batchsched_planner.schedulers.replanners.kernel import Kernel, Verdict
from batchsched_planner.search.annealing.memory import Samples, no_samples

CLEAR_GAIN = 1.0  # standard errors
EFFORT_AT_MEAN_TIMES = 4.0  # before the search over scenarios, whose moves are far dearer
EFFORT_TO_MEND = 2.0  # A rare miss shows only in many scenarios, and each of them takes effort.


def best_at_mean_times(kernel: Kernel, effort: float, checks_risk: bool, plan: Any) -> Verdict:
    """If it `checks_risk`, a plan that risks deadlines gives way to the safest one near it."""
    found = kernel.searched(plan, no_samples(), effort)
    if not checks_risk:
        return found
    _, samples = kernel.scenarios_from_now()
    tried = kernel.searched(found.plan, samples, effort=0)
    return kernel.searched(found.plan, samples, EFFORT_TO_MEND) if any(tried.faults) else tried


def is_clear(gain: float, in_each_scenario: FloatArray, beta: float = 1.0) -> bool:
    error = in_each_scenario.std() / np.sqrt(len(in_each_scenario) * beta)
    return bool(gain > CLEAR_GAIN * error)


class ClearGain:
    """It searches over scenarios, and changes course only for a clear gain in others."""

    def __init__(
        self,
        kernel: Kernel,
        beta: float,
        last_word: Callable[[Verdict, Samples], Verdict] | None = None,
    ) -> None:
        self._kernel, self._beta, self._last_word = kernel, beta, last_word
        self._tail_begins: float | None = None  # the first plan's value at risk

    def __call__(self, plan: Any) -> Verdict:
        kernel, beta = self._kernel, self._beta
        to_search, to_judge = kernel.scenarios_from_now(plan)
        if beta < 1:
            beta = self._share_in_the_tail(kernel.searched(plan, to_judge, effort=0))
            to_search, to_judge = to_search._replace(beta=beta), to_judge._replace(beta=beta)

        best = present = kernel.searched(plan, to_judge, effort=0)
        for samples, effort in (no_samples(), EFFORT_AT_MEAN_TIMES), (to_search, 1.0):
            found = kernel.searched(best.plan, samples, effort)
            judged = kernel.searched(found.plan, to_judge, effort=0)
            best = min(best, judged, key=lambda each: each.rank)
        is_cheaper = is_clear(present.cost - best.cost, present.costs - best.costs, beta)
        if best.faults == present.faults and not is_cheaper:
            best = present
        return self._last_word(best, to_judge) if self._last_word else best

    def _share_in_the_tail(self, present: Verdict) -> float:
        """The CVaR is of the whole episode. So what counts is each scenario that is in its tail,
        however many of those that are still possible (Pflug and Pichler, 2016)."""
        if self._tail_begins is None:
            self._tail_begins = -float(value_at_risk(-present.costs, self._beta))
        return max(float(np.mean(present.costs > self._tail_begins)), self._beta)
