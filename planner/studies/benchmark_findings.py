"""What the benchmark says of our own methods: their targets, and the README's sentences."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched_planner.benchmark.ratios import Ratio, charged_costs, mean, ratio
from batchsched_planner.benchmark.runs import Run
from batchsched_planner.benchmark.storage import BOUND, read_results
from batchsched_planner.benchmark.suites import SUITES
from batchsched_planner.benchmark.tables import duration, with_interval

SHARE_OF_TIME = 0.01  # the target for a decision of `learned`, against one of `adaptive`


class Target(NamedTuple):
    method: str
    rival: str
    most: float  # of the ratio of their mean costs
    found: Ratio
    plant: str | None = None  # the worst one, or None for the average over plants

    @property
    def is_met(self) -> bool:
        return self.found.value <= self.most


class Case(NamedTuple):
    """One plant of one suite."""

    suite: str
    plant: str
    is_calm: bool  # It has neither breakdowns nor new orders.
    runs: dict[str, Run]

    @property
    def name(self) -> str:
        return f"{self.suite}/{self.plant}"

    def best_other(self, method: str) -> str:
        costs = charged_costs(self.runs)
        others = [name for name in costs if name not in (method, BOUND)]
        return min(others, key=lambda name: costs[name].mean())

    def over(self, method: str, reference: str | None = None) -> Ratio:
        """Of mean costs. Without a reference, it is the best other method on this plant."""
        costs = charged_costs(self.runs)
        return ratio(mean, costs[method], costs[reference or self.best_other(method)])

    @property
    def learned_share_of_time(self) -> float:
        learned, adaptive = (self.runs[name].decision_seconds for name in ("learned", "adaptive"))
        assert learned and adaptive
        return learned / adaptive


def read_cases(results: Path) -> list[Case]:
    return [
        Case(suite.name, plant, not suite.plant(plant).rules.disrupted, dict(found.runs))
        for suite in SUITES
        for plant, found in read_results(results, suite).items()
    ]


def average(cases: Sequence[Case], method: str, reference: str | None = None) -> Ratio:
    """The plain mean of the plants' ratios, which is never kinder than the geometric one."""
    ratios = [case.over(method, reference) for case in cases]
    resampled = np.mean([each.resampled for each in ratios], axis=0)
    return Ratio(float(np.mean([each.value for each in ratios])), resampled)


def worst(cases: Sequence[Case], method: str, reference: str | None = None) -> tuple[Ratio, str]:
    case = max(cases, key=lambda case: case.over(method, reference).value)
    return case.over(method, reference), case.name


def by_plant(cases: Sequence[Case]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plant": case.name,
            "best but adaptive": case.best_other("adaptive"),
            "adaptive over that": _shown(case.over("adaptive")),
            "learned over atcs": _shown(case.over("learned", "atcs")),
            "learned over plan, if calm": _shown(case.over("learned", "plan")) * case.is_calm,
        }
        for case in cases
    )


def _targets(cases: Sequence[Case]) -> list[Target]:
    calm = [case for case in cases if case.is_calm]
    return [
        Target("adaptive", "the best other", 0.97, average(cases, "adaptive")),
        Target("adaptive", "the best other", 1.03, *worst(cases, "adaptive")),
        Target("learned", "atcs", 0.90, average(cases, "learned", "atcs")),
        Target("learned", "atcs", 1.03, *worst(cases, "learned", "atcs")),
        Target("learned", "plan, if calm", 1.15, *worst(calm, "learned", "plan")),
    ]


def targets(cases: Sequence[Case]) -> pd.DataFrame:
    """With three decimals, so that a near miss does not look like a hit."""
    return pd.DataFrame(
        {
            "mean cost of": f"{target.method} over {target.rival}",
            "where": f"at worst: {target.plant}" if target.plant else "on average",
            "ratio": with_interval(target.found.value, *target.found.interval, digits=3),
            "target": f"{target.most:.2f}",
            "met": "yes" if target.is_met else "no",
        }
        for target in _targets(cases)
    )


def speed(cases: Sequence[Case]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plant": case.name,
            "adaptive: decision": duration(case.runs["adaptive"].decision_seconds),
            "adaptive: set-up": duration(case.runs["adaptive"].setup_seconds),
            "learned: decision": duration(case.runs["learned"].decision_seconds),
            "learned: first plan": duration(case.runs["learned"].setup_seconds),
            "learned over adaptive": f"{case.learned_share_of_time:.4f}",
            f"at most {SHARE_OF_TIME}": "yes"
            if case.learned_share_of_time <= SHARE_OF_TIME
            else "no",
        }
        for case in cases
    )


def headline(cases: Sequence[Case]) -> list[str]:
    """No time is quoted, so that the README stays the same from one run to the next."""
    calm = [case for case in cases if case.is_calm]
    dearest, where = worst(cases, "adaptive")
    rival = next(case for case in cases if case.name == where).best_other("adaptive")
    lost = sum(case.over("learned", "atcs").value > 1 for case in cases)
    return [
        f"On the {len(cases)} plants, `adaptive` costs {_shown(average(cases, 'adaptive'))} times "
        "as much as the best other method on each. By suite, that is "
        f"{_by_suite(cases, 'adaptive')}. At worst it is {_shown(dearest)}, on `{where}` against "
        f"`{rival}`.",
        f"`learned` costs {_shown(average(cases, 'learned', 'atcs'))} times as much as the "
        f"dispatching rule `atcs`, tuned to each plant, and loses to it on {lost} of them. By "
        f"suite, that is {_by_suite(cases, 'learned', 'atcs')}. Against the best other method on "
        f"each plant, the ratio is {_shown(average(cases, 'learned'))}. On the {len(calm)} plants "
        "with neither breakdowns nor new orders, it costs "
        f"{_shown(average(calm, 'learned', 'plan'))} times as much as the fixed `plan`.",
        missed_targets(cases),
        _caveat(cases),
    ]


def missed_targets(cases: Sequence[Case]) -> str:
    every = _targets(cases)
    missed = [
        f"`{target.method}` over {target.rival} is {target.found.value:.3f} "
        f"{'at worst' if target.plant else 'on average'}, for a target of {target.most:.2f}"
        for target in every
        if not target.is_met
    ]
    if not missed:
        return f"They meet all {len(every)} targets for cost that we set beforehand."
    return (
        f"**They miss {len(missed)} of the {len(every)} targets for cost that we set beforehand:** "
        f"{'; '.join(missed)}."
    )


def _caveat(cases: Sequence[Case]) -> str:
    fewest = min(len(case.runs["plan"].costs) for case in cases if case.suite != "paper")
    paper = sum(case.suite == "paper" for case in cases)
    failed = {
        name: sum(int((~case.runs[name].feasible).sum()) for case in cases)
        for name in ("adaptive", "learned")
    }
    return (
        "In brackets are 95% intervals over scenarios. They hold for these plants, and say nothing "
        f"of others. We wrote every method and chose the plants. Of these, {paper} are variants of "
        f"the paper's two, and one has only {fewest} scenarios. The best other method is picked on "
        "the test scenarios, which favours it. "
        f"`adaptive` is infeasible in {failed['adaptive']} episodes, and `learned` in "
        f"{failed['learned']}."
    )


def _by_suite(cases: Sequence[Case], method: str, reference: str | None = None) -> str:
    parts = []
    for suite in dict.fromkeys(case.suite for case in cases):
        found = average([case for case in cases if case.suite == suite], method, reference)
        parts.append(f"{found.value:.2f} on `{suite}`")
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def _shown(found: Ratio) -> str:
    return with_interval(found.value, *found.interval)
