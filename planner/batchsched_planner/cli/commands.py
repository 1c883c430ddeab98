"""The commands `example`, `plan` and `train`."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import batchsched
from batchsched.support.atomic import all_or_none
from batchsched.support.errors import check_at_least, warn
from batchsched_planner.cli.output import (
    Report,
    announcing_compilation,
    cost_sentence,
    cost_summary,
    feasible_count,
    say,
)
from batchsched_planner.cli.output_files import (
    CHARTS,
    Output,
    plant_unless_outputs_are_bad,
    refuse_inputs,
)
from batchsched_planner.cli.plan_text import plan_text
from batchsched_planner.files.example import write_example
from batchsched_planner.files.schedules import schedule_file
from batchsched_planner.model.wording import counted
from batchsched_planner.report.findings import Findings
from batchsched_planner.search.hard_times.clashes import refuse_hopeless_orders
from batchsched_planner.search.problem import PlanningProblem

if TYPE_CHECKING:
    from batchsched_planner.planning import Plan


def example(arguments: Namespace) -> Report:
    write_example(Path(arguments.out), arguments.stages)
    kind = "sauce" if arguments.stages else "paint"
    text = f"Wrote an invented {kind} plant to {arguments.out}. Replace its rows with your own."
    return Report({"out": arguments.out}, text)


def plan(arguments: Namespace) -> Report:
    named = [
        Output("--out", arguments.out, schedule_file.SUFFIXES),
        Output("--gantt", arguments.gantt, CHARTS),
        Output("--report", arguments.report, (".html", ".htm")),
    ]
    outputs = [output for output in named if output.name is not None]
    plant = plant_unless_outputs_are_bad(arguments, outputs, arguments.progress, arguments.keep)
    if arguments.method and Path(arguments.method).is_file():
        for output in outputs:
            refuse_inputs(output, [arguments.method], arguments.plant)
    from batchsched_planner.planning import result_of  # numba is slow to import

    with announcing_compilation():
        result = batchsched.plan(
            plant,
            objective=arguments.objective,
            beta=arguments.beta,
            seconds=arguments.seconds,
            seed=arguments.seed,
            progress=arguments.progress,
            now=arguments.now,
            keep=arguments.keep,
            freeze=arguments.freeze,
            move_cost=arguments.move_cost,
            best_effort=arguments.best_effort,
            method=arguments.method,
            progress_bar=True,
        )
    if result.interrupted:
        say("Interrupted: this is the best schedule found so far.")
    _write_files(result, arguments)

    found = result_of(result)
    findings = Findings(found, arguments.beta)
    return Report(findings.facts, plan_text(found, findings, arguments))


def _write_files(result: "Plan", arguments: Namespace) -> None:
    with all_or_none():
        if arguments.gantt:
            result.schedule.gantt(arguments.gantt)
        if arguments.report:
            result.report(arguments.report, arguments.beta)
        if arguments.out:
            result.schedule.save(arguments.out)


def train(arguments: Namespace) -> Report:
    check_at_least(0, cvar_limit=arguments.cvar_limit or 0)
    plant = plant_unless_outputs_are_bad(arguments, [Output("--out", arguments.out)])
    refuse_hopeless_orders(PlanningProblem.nominal(plant))
    with announcing_compilation():
        result = batchsched.train(
            plant,
            policy=arguments.policy,
            objective=arguments.objective,
            beta=arguments.beta,
            cvar_limit=arguments.cvar_limit,
            population=arguments.population,
            iterations=arguments.iterations,
            samples=arguments.samples,
            seed=arguments.seed,
            full_mask=not arguments.paper_mask,
            progress_bar=True,
        )
    if result.interrupted:
        say("Interrupted: this is the best policy found so far.")
    result.policy.save(arguments.out)

    evaluation = batchsched.evaluate(plant, result.policy)
    if arguments.cvar_limit is not None and evaluation.cvar(arguments.beta) > arguments.cvar_limit:
        warn("In the unseen scenarios, the policy's CVaR is above the limit.")
    data = {
        "episodes": result.episodes,
        "seconds": result.seconds,
        "cost": cost_summary(evaluation, arguments.beta),
        **feasible_count(evaluation),
        "interrupted": result.interrupted,
    }
    text = f"Simulated {counted(result.episodes, 'episode')} in {result.seconds:.1f} s, "
    text += f"and wrote {arguments.out}. Costs are in {plant.time_unit}.\n"
    return Report(data, text + cost_sentence(evaluation, arguments.beta))
