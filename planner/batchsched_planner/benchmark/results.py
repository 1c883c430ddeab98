"""What `benchmark` returns: the methods side by side, as rows, tables and a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from batchsched.support.atomic import all_or_none, write_text
from batchsched_planner.benchmark import tables
from batchsched_planner.benchmark.ratios import (
    BETA,
    Ratio,
    charged_costs,
    cvar,
    geometric_mean,
    mean,
    ratio,
    share_of_the_gain,
)
from batchsched_planner.benchmark.runs import OPTIMUM, MethodRun
from batchsched_planner.benchmark.suites import Suite
from batchsched_planner.files.formats.writers import write_csv
from batchsched_planner.model.wording import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ResultRow = dict[str, Any]
STATISTICS = {"mean": mean, "cvar": cvar}
FEW_SCENARIOS = 20  # With fewer, a bootstrap interval holds the truth far less often than it says.


def file_names(suite: Suite) -> list[str]:
    """All that `Benchmark.save` writes."""
    endings = [
        f"_{table}.{kind}" for table in ("summary", "plants") for kind in ("csv", "md", "tex")
    ]
    return [suite.label + ending for ending in (*endings, ".pdf", ".png")]


@dataclass(frozen=True, eq=False, repr=False)
class Benchmark:
    """Methods on the plants of one suite. Print it for the summary."""

    _suite: Suite
    _runs: Mapping[str, Mapping[str, MethodRun]]  # by plant, and then by method
    against: str  # the method by whose cost the others' are divided
    _own: Sequence[str] = ()  # the methods that were run just now

    def __repr__(self) -> str:
        return tables.as_text(self.summary, self.caption)

    def _repr_markdown_(self) -> str:
        return tables.as_markdown(self.summary, self.caption)

    @cached_property
    def costs(self) -> dict[str, dict[str, Any]]:
        """By plant and method, the cost that is charged in each scenario."""
        return {plant: charged_costs(runs) for plant, runs in self._runs.items()}

    @cached_property
    def rows(self) -> list[ResultRow]:
        """One for each plant and method."""
        return [self._row(plant, method) for plant in self._runs for method in self._runs[plant]]

    @cached_property
    def summary(self) -> list[ResultRow]:
        """One row for each method, over all plants. A bound has one if every plant has it."""
        first, *others = self._runs.values()
        return [self._summary_row(name) for name in first if all(name in runs for runs in others)]

    @property
    def caption(self) -> str:
        counts = {plant: len(costs[self.against]) for plant, costs in self.costs.items()}
        uncertain = [n for plant, n in counts.items() if self._suite.scenario_counts[plant] > 1]
        few = sum(count < FEW_SCENARIOS for count in uncertain)
        warning = (
            f" With under {FEW_SCENARIOS} scenarios on {counted(few, 'plant')}, the intervals "
            "there are too narrow, and the CVaR is rough."
        )
        shares = (
            " The share is of the gain from best_plan, the best fixed plan, to optimum, the "
            "optimal policy."
        ) * ("gain_share" in self.summary[0])
        part = "" if counts == self._suite.scenario_counts else "A part of "
        return (
            f"{part}{'t' if part else 'T'}he suite {self._suite.label} of batchsched: "
            f"{counted(sum(counts.values()), 'scenario')} on {len(counts)} of its "
            f"{len(self._suite.scenario_counts)} plants. Ratios are to the cost of {self.against}, "
            "with paired 95% intervals over scenarios. Over plants, ratios and times are geometric "
            f"means. The CVaR is the mean of the worst {BETA:.0%}. An infeasible episode costs at "
            "least as much as the dearest feasible one in its scenario. Times include the "
            f"simulation, and the stored ones are of another run.{shares}{warning if few else ''}"
        )

    def figure(self) -> "Figure":
        """Each method's ratios of mean and CVaR, and its time for a decision."""
        from batchsched_planner.benchmark.chart import draw_chart  # matplotlib is slow to import

        return draw_chart(self.summary, self.rows, self.against, self._own)

    def save(self, folder: str | Path) -> None:
        """Write both tables as .csv, .md and .tex, and the figure as .pdf and .png."""
        from batchsched_planner.report.charts.pictures import write_figure

        figure = self.figure()
        with all_or_none():
            for path in (Path(folder, name) for name in file_names(self._suite)):
                rows = self.summary if path.stem.endswith("summary") else self.rows
                if path.suffix == ".csv":
                    write_csv(path, rows)
                elif path.suffix == ".md":
                    write_text(path, tables.as_markdown(rows, self.caption))
                elif path.suffix == ".tex":
                    write_text(path, tables.as_latex(rows, self.caption, path.stem))
                else:
                    write_figure(figure, path)

    def _ratio(self, statistic: str, plant: str, method: str) -> Ratio:
        costs = self.costs[plant]
        return ratio(STATISTICS[statistic], costs[method], costs[self.against])

    def _row(self, plant: str, method: str) -> ResultRow:
        row: ResultRow = {"plant": plant, "method": method}
        for name, statistic in STATISTICS.items():
            row[name] = float(statistic(self.costs[plant][method]))
            row |= _ratio_columns(name, self._ratio(name, plant, method))
        row |= _share_columns([self.costs[plant]], method)
        return row | _failures_and_times([self._runs[plant][method]])

    def _summary_row(self, method: str) -> ResultRow:
        row: ResultRow = {"method": method}
        for name in STATISTICS:
            ratios = [self._ratio(name, plant, method) for plant in self._runs]
            row |= _ratio_columns(name, geometric_mean(ratios))
        row |= _share_columns(list(self.costs.values()), method)
        return row | _failures_and_times([runs[method] for runs in self._runs.values()])


def _ratio_columns(statistic: str, found: Ratio) -> ResultRow:
    low, high = found.interval
    return {f"{statistic}_ratio": found.value, f"{statistic}_low": low, f"{statistic}_high": high}


def _share_columns(plants: Sequence[Mapping[str, Any]], method: str) -> ResultRow:
    if OPTIMUM not in plants[0]:
        return {}
    found = share_of_the_gain(plants, method)
    values = (found.value, *found.interval) if found else (None, None, None)
    return dict(zip(("gain_share", "gain_low", "gain_high"), values, strict=True))


def _failures_and_times(runs: Sequence[MethodRun]) -> ResultRow:
    misses = [float(flags.mean()) for run in runs for flags in run.missed.values()]
    return {
        "feasible": sum(int(run.feasible.sum()) for run in runs),
        "scenarios": sum(len(run.costs) for run in runs),
        "deadline_missed": max(misses, default=None),  # of the deadline that is missed most often
        "decision_seconds": _typical([run.decision_seconds for run in runs]),
        "setup_seconds": _typical([run.setup_seconds for run in runs]),
    }


def _typical(seconds: list[Any]) -> float | None:
    return None if None in seconds else float(np.exp(np.log(seconds).mean()))
