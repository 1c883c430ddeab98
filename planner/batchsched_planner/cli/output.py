"""What a command prints. All of it goes through `say` or `show`, which make it printable."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from typing import Any, NamedTuple, TextIO

from tabulate import tabulate

from batchsched.support.atomic import cannot_write
from batchsched.support.errors import listed
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.loading import load_plant
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
from batchsched_planner.plant import Plant
from batchsched_planner.report.facts.lateness import expected_late_orders
from batchsched_planner.report.findings import NOTHING_UNCERTAIN, spread_of_cost

MOST_DEADLINES_NAMED = 10
# Control characters, line separators, and the marks that turn the direction of what follows.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Report(NamedTuple):
    data: dict[str, Any]  # for --json
    text: str


def printable(line: str) -> str:
    """With each character that a terminal would obey spelt out, such as \\x1b for Escape."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), line)


def say(*lines: str) -> None:
    """To standard error. If that cannot be written, the command goes on without it."""
    with suppress(OSError):
        _write(sys.stderr, "".join(printable(line) + "\n" for line in lines))


def show(text: str) -> None:
    """To standard output."""
    try:
        _write(sys.stdout, "\n".join(map(printable, text.split("\n"))))
    except BrokenPipeError:
        pass  # The reader has gone, as with `| head`.
    except OSError as error:
        raise cannot_write("Standard output", error) from error


def _write(stream: TextIO, text: str) -> None:
    try:
        print(text, end="", file=stream, flush=True)
    except OSError:
        # Python flushes the stream again at exit, and would complain again.
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def announcing_compilation() -> AbstractContextManager[None]:
    from batchsched.support.compiled import on_compiling  # numba is slow to import

    def announce() -> None:
        with suppress(OSError):  # The line is written over any progress bar.
            _write(sys.stderr, "\rCompiling for this machine. This is needed only once.\n")

    return on_compiling(announce)


def plant_of(arguments: Namespace) -> Plant:
    return load_plant(
        arguments.plant,
        experiment=arguments.experiment,
        orders=arguments.orders,
        history=arguments.history,
    )


def table(rows: Sequence[dict[str, str]], text_columns: int) -> str:
    """Text to the left, and numbers to the right. A name such as 007 is not parsed."""
    if not rows:
        return "The order book is empty."
    align = ["left"] * text_columns + ["right"] * (len(rows[0]) - text_columns)
    # `show` would be too late for the columns to line up.
    cells = [{header: printable(cell) for header, cell in row.items()} for row in rows]
    return str(tabulate(cells, "keys", disable_numparse=True, colalign=align))


def cost_summary(evaluation: ExtendedEvaluation, beta: float) -> dict[str, float]:
    return {"mean": evaluation.mean, "std": evaluation.std, "cvar": evaluation.cvar(beta)}


def figures_of(evaluation: ExtendedEvaluation, beta: float) -> dict[str, Any]:
    """What `evaluate` and `what-if` give for each row."""
    figures: dict[str, Any] = cost_summary(evaluation, beta)
    figures["expected_late_orders"] = expected_late_orders(evaluation)
    figures["feasible"] = int(evaluation.feasible.sum())
    if evaluation.plant.rules.deadlines:
        figures["chance_past_deadline"] = evaluation.chance_past_deadline
    return figures


def figures_table(
    plants: Sequence[ExtendedPlant], results: Sequence[dict[str, Any]], scenarios: int, beta: float
) -> str:
    """With its title. Each result has a `name`, and the `figures_of` its evaluation."""
    is_uncertain, rows = any(plant.uncertain for plant in plants), []
    costs = {"mean": "mean", "std": "std", "cvar": "cvar"} if is_uncertain else {"cost": "mean"}
    for result in results:
        row = {"": result["name"]} | {title: f"{result[key]:,.2f}" for title, key in costs.items()}
        row["late orders"] = f"{result['expected_late_orders']:,.2f}"
        yes_or_no = "yes" if result["feasible"] else "no"
        row["feasible"] = f"{result['feasible']}/{scenarios}" if is_uncertain else yes_or_no
        if "mean_return" in result:
            row["paper's return"] = f"{result['mean_return']:.1f}"
        rows.append(row)
    how = f", in {counted(scenarios, 'scenario')}. cvar is the mean of the worst {beta * 100:g}%."
    title = f"Cost in {plants[0].time_unit}{how if is_uncertain else f'. {NOTHING_UNCERTAIN}'}"
    return f"{title}\n\n{table(rows, text_columns=1)}"


def feasible_count(evaluation: ExtendedEvaluation) -> dict[str, int]:
    return {"feasible": int(evaluation.feasible.sum()), "scenarios": len(evaluation.feasible)}


def cost_sentence(evaluation: ExtendedEvaluation, beta: float) -> str:
    is_uncertain = evaluation.plant.uncertain
    exact = f"The cost is {evaluation.mean:,.2f}. {NOTHING_UNCERTAIN}"
    lines = [spread_of_cost(evaluation, beta) if is_uncertain else exact]
    faults = {
        "order is unfinished at the horizon": (~evaluation.finished).sum(),
        "order runs on two units": (evaluation.penalty > 0).sum(),
    }
    for fault, count in faults.items():
        if count:
            lines.append(f"In {count} of them an {fault}." if is_uncertain else f"An {fault}.")
    return "\n".join([*lines, *deadline_sentences(evaluation)])


def deadline_sentences(evaluation: ExtendedEvaluation) -> list[str]:
    """One sentence on the deadlines most at risk, or none if no order has a deadline."""
    chances = evaluation.chance_past_deadline
    if not chances:
        return []
    at_risk = [order for order in chances if chances[order]]
    if not at_risk:
        return [f"No deadline is missed{' in any scenario' * evaluation.plant.uncertain}."]
    if not evaluation.plant.uncertain:
        return [f"Past the deadline: {listed(at_risk)}."]
    at_risk.sort(key=lambda order: -chances[order])
    named = ", ".join(f'"{order}" {chances[order]:.1%}' for order in at_risk[:MOST_DEADLINES_NAMED])
    if len(at_risk) > MOST_DEADLINES_NAMED:
        named += " and more"
    return [f"Chance of missing a deadline: {named}."]
