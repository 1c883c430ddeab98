"""The command `what-if`: whether a change to a plant pays."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

import batchsched
from batchsched.support.errors import InputError
from batchsched_planner.cli.output import (
    Report,
    announcing_compilation,
    deadline_sentences,
    figures_of,
    figures_table,
    plant_of,
)
from batchsched_planner.plant import Plant

if TYPE_CHECKING:
    from batchsched_planner.what_if.comparing import PlantResult


def what_if(arguments: Namespace) -> Report:
    names = [arguments.plant, *arguments.changed]
    plants = _plants(names, arguments)
    with announcing_compilation():
        answer = batchsched.what_if(
            *plants,
            names=names,
            objective=arguments.objective,
            beta=arguments.beta,
            seconds=arguments.seconds,
            seed=arguments.seed,
            progress=arguments.progress,
            now=arguments.now,
            keep=arguments.keep,
            progress_bar=True,
        )
    rows = [_row(result, arguments.beta) for result in answer.results]
    lines = [figures_table(plants, rows, answer.scenarios, arguments.beta), ""]
    for result in answer.results:
        lines += [f"{result.name}: {line}" for line in deadline_sentences(result.evaluation)]
    lines += [result.verdict for result in answer.results if result.verdict]
    lines.append(f"This is against {names[0]}, and leaves out what a change itself costs.")
    if answer.scenarios > 1:
        lines.append("The interval leaves out the search's luck. Try another --seed to see that.")
    return Report({"scenarios": answer.scenarios, "results": rows}, "\n".join(lines))


def _plants(names: list[str], arguments: Namespace) -> list[Plant]:
    """The problems of all are reported together."""
    plants, problems = [], list[str]()
    for name in names:
        try:
            plants.append(plant_of(Namespace(**vars(arguments) | {"plant": name})))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return plants


def _row(result: "PlantResult", beta: float) -> dict[str, Any]:
    row = {"name": result.name} | figures_of(result.evaluation, beta)
    if result.difference:
        row |= {"difference": result.difference._asdict(), "verdict": result.verdict}
    if result.cvar_difference:
        row["cvar_difference"] = result.cvar_difference._asdict()
    return row
