"""What the benchmark says of `adaptive` and `learned`: two tables, and the README's headline."""

import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched.support.atomic import write_text
from batchsched_planner.benchmark.ratios import Ratio, charged_costs, mean, ratio, share_of_the_gain
from batchsched_planner.benchmark.runs import EXACT, OPTIMUM, MethodRun
from batchsched_planner.benchmark.storage import read_results
from batchsched_planner.benchmark.suites import SUITES
from batchsched_planner.benchmark.tables import as_share, duration, with_interval

BY_PLANT_CAPTION = (
    "Ratios of mean cost on each plant of the benchmark, with paired 95% intervals over scenarios. "
    "A calm plant has neither breakdowns nor new orders."
)
SPEED_CAPTION = (
    "Times on one core of the machine that ran the benchmark. That for a decision is the time of "
    "all test episodes, over the orders in them. The set-up and the first plan are needed once for "
    "a plant."
)


class Case(NamedTuple):
    """One plant of one suite."""

    suite: str
    plant: str
    is_calm: bool  # It has neither breakdowns nor new orders.
    runs: dict[str, MethodRun]

    @property
    def name(self) -> str:
        return f"{self.suite}/{self.plant}"

    def best_other(self, method: str) -> str:
        costs = charged_costs(self.runs)
        others = [name for name in costs if name not in (method, *EXACT)]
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


def speed(cases: Sequence[Case]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plant": case.name,
            "adaptive: decision": duration(case.runs["adaptive"].decision_seconds),
            "adaptive: set-up": duration(case.runs["adaptive"].setup_seconds),
            "learned: decision": duration(case.runs["learned"].decision_seconds),
            "learned: first plan": duration(case.runs["learned"].setup_seconds),
            "learned over adaptive": f"{case.learned_share_of_time:.4f}",
        }
        for case in cases
    )


def update_readme(path: Path, cases: Sequence[Case]) -> None:
    """Put the headline between the comments `benchmark` and `/benchmark`."""
    before, _, after = re.split(r"<!-- /?benchmark -->\n", path.read_text("utf-8"))
    write_text(path, f"{before}<!-- benchmark -->\n{headline(cases)}<!-- /benchmark -->\n{after}")


def headline(cases: Sequence[Case]) -> str:
    """As a list in Markdown."""
    bullets = (f"- {finding}" for finding in _findings(cases))
    return "".join(textwrap.fill(text, 100, subsequent_indent="  ") + "\n" for text in bullets)


def _findings(cases: Sequence[Case]) -> list[str]:
    """No time is quoted, so that the README stays the same from one run to the next."""
    calm = [case for case in cases if case.is_calm]
    dearest, where = worst(cases, "adaptive")
    rival = next(case for case in cases if case.name == where).best_other("adaptive")
    against_atcs, lost_on = worst(cases, "learned", "atcs")
    lost = sum(case.over("learned", "atcs").value > 1 for case in cases)
    return [
        f"On the {len(cases)} plants, `adaptive` costs {_shown(average(cases, 'adaptive'))} times "
        "as much as the best other method on each. By suite, that is "
        f"{_by_suite(cases, 'adaptive')}. At worst it is {_shown(dearest)}, on `{where}` against "
        f"`{rival}`.",
        f"`learned` costs {_shown(average(cases, 'learned', 'atcs'))} times as much as the "
        f"dispatching rule `atcs`, tuned to each plant, and loses to it on {lost} of them. By "
        f"suite, that is {_by_suite(cases, 'learned', 'atcs')}. At worst it is "
        f"{_shown(against_atcs)}, on `{lost_on}`. Against the best other method on "
        f"each plant, the ratio is {_shown(average(cases, 'learned'))}. On the {len(calm)} plants "
        "with neither breakdowns nor new orders, it costs "
        f"{_shown(average(calm, 'learned', 'plan'))} times as much as the fixed `plan`.",
        _shares(cases),
        _caveat(cases),
    ]


def _shares(cases: Sequence[Case]) -> str:
    solved = [charged_costs(case.runs) for case in cases if OPTIMUM in case.runs]
    found = (share_of_the_gain(solved, method) for method in ("adaptive", "learned"))
    adaptive, learned = (as_share(each.value, *each.interval) if each else "?" for each in found)
    return (
        f"On the {len(solved)} small plants whose optimum is known, `adaptive` takes {adaptive} of "
        f"the gain from the best fixed plan to the optimal policy, and `learned` takes {learned}."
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
