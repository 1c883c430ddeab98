"""The command `evaluate`: schedules, policies and baselines on the same scenarios."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import batchsched
from batchsched.evaluation import check_beta
from batchsched.instances.experiments import PLANT_NAMES
from batchsched.support.errors import InputError, did_you_mean, warn
from batchsched_planner.cli.output import (
    Report,
    announcing_compilation,
    deadline_sentences,
    figures_of,
    figures_table,
    plant_of,
    say,
)
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.differences import Difference, on_late_orders
from batchsched_planner.schedule import Schedule, fixed_plan_of
from batchsched_planner.schedulers.built_in import BUILT_IN
from batchsched_planner.search.hard_times.clashes import refuse_hopeless_orders
from batchsched_planner.search.problem import PlanningProblem

WITH_AN_OBJECTIVE = ("plan", "adaptive")
FEWEST_TO_RANK = 5  # scenarios


def evaluate(arguments: Namespace) -> Report:
    check_beta(arguments.beta)
    plant = plant_of(arguments)
    scenarios = batchsched.draw_scenarios(plant, arguments.scenarios, seed=arguments.seed)
    schedulers = _from_files(plant, arguments.what)
    progress_of = {name: _progress_of(scheduler) for name, scheduler in schedulers.items()}
    first_name = arguments.what[0]
    # `plan` starts from the progress of whatever is named first.
    starting_points = {progress for name, progress in progress_of.items() if name != "plan"}
    if len(schedulers) == 1 and isinstance(schedulers[first_name], Schedule):
        schedulers["plan"] = None  # A lone schedule is set beside a new plan.
    elif len(starting_points) > 1:
        warn("A replanned schedule starts from its own progress, so these are not alike.")

    if arguments.objective != "mean" and not set(WITH_AN_OBJECTIVE) & set(schedulers):
        raise InputError("--objective is for adaptive and plan, and neither is named.")
    if "milp" in schedulers:
        plant.require_the_papers_rules("milp")
    # Reported work may settle a deadline or a fixed start that would be hopeless without it.
    if all(progress == Progress() for progress in progress_of.values()):
        refuse_hopeless_orders(PlanningProblem.nominal(plant))

    results = []
    notes: list[str] = []
    deadline_lines = []
    reference = None  # the first evaluation, with which the others are compared
    with announcing_compilation():
        for name, loaded in schedulers.items():
            scheduler = loaded or _built_in(name, plant, arguments, progress_of[first_name])
            evaluation = batchsched.evaluate(plant, scheduler, scenarios, progress_bar=True)
            result = {"name": name} | figures_of(evaluation, arguments.beta)
            if reference is not None:
                difference = Difference(*evaluation.difference(reference))
                result["difference"] = difference._asdict()
                notes.append(_ranking_note(name, first_name, evaluation, reference, difference))
            if name == "milp":
                result |= {"gap": scheduler.gap, "resolves": scheduler.resolves}
            if arguments.plant in PLANT_NAMES:
                result["mean_return"] = float(evaluation.returns.mean())
            results.append(result)
            notes += _notes(plant, result, len(scenarios))
            if plant.rules.deadlines:
                deadline_lines += [f"{name}: {line}" for line in deadline_sentences(evaluation)]
            if reference is None:
                reference = evaluation

    lines = [figures_table([plant], results, len(scenarios), arguments.beta), "", *notes]
    lines += deadline_lines
    if any(isinstance(scheduler, Schedule) for scheduler in schedulers.values()):
        allows = "its unit's sequence allows"
        if plant.rules.waits_for or plant.rules.crews:
            allows = "its unit's sequence, the work that it waits for and any crew allow"
        lines.append(f"In a schedule, each order starts as early as {allows}.")
    return Report({"scenarios": len(scenarios), "results": results}, "\n".join(lines).rstrip())


def _progress_of(scheduler: object) -> Progress:
    return fixed_plan_of(scheduler).progress if isinstance(scheduler, Schedule) else Progress()


def _from_files(plant: ExtendedPlant, names: list[str]) -> dict[str, Any]:
    """The scheduler in each file, and None for each name that is built in.

    Every file is read, and all their problems are reported, before any long work.
    """
    schedulers: dict[str, Any] = dict.fromkeys(names)
    problems: list[str] = []
    for name in names:
        if name in BUILT_IN:
            continue
        is_table = Path(name).suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
        try:
            if not Path(name).exists():
                hint = did_you_mean(name, BUILT_IN)
                raise InputError(f"{name}: is no file, nor one of {', '.join(BUILT_IN)}.{hint}")
            load = batchsched.load_schedule if is_table else batchsched.load_policy
            schedulers[name] = load(name, plant)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return schedulers


def _built_in(name: str, plant: ExtendedPlant, arguments: Namespace, begun: Progress) -> Any:
    if name == "milp":
        say(f"Solving the MILP, for at most {arguments.time_limit:g} s.")
        return batchsched.Milp(plant, time_limit=arguments.time_limit)
    if name == "plan":
        from batchsched_planner.planning import plan_from

        return plan_from(
            plant,
            begun,
            objective=arguments.objective,
            beta=arguments.beta,
            seed=arguments.seed,
            progress_bar=True,
        ).schedule
    if name == "adaptive":
        say("Making adaptive's first plan.")
        return batchsched.adaptive(objective=arguments.objective, beta=arguments.beta)
    if name in ("atcs", "hedged"):
        say(f"Tuning {name} on training scenarios.")
    return getattr(batchsched, name)  # The package imports each scheduler on first use.


def _notes(plant: ExtendedPlant, result: dict[str, Any], scenarios: int) -> Iterator[str]:
    if result["feasible"] < scenarios:
        yield _failure_note(plant, result["name"], scenarios - result["feasible"])
    if "gap" in result:
        how = "re-solved as needed" if result["resolves"] else "solved once, at nominal times"
        yield f"milp was {how}, with a gap of at most {result['gap']:.1%}."


def _ranking_note(
    name: str,
    first: str,
    evaluation: ExtendedEvaluation,
    reference: ExtendedEvaluation,
    difference: Difference,
) -> str:
    mean, low, high = difference
    interval = f"{mean:+,.2f} on average, 95% interval {low:+,.2f} to {high:+,.2f}"
    if not evaluation.plant.uncertain:
        interval = f"{mean:+,.2f}"
    # Work left undone looks cheap, so there is no ranking if the cheaper one fails more often.
    if mean * (evaluation.feasible.sum() - reference.feasible.sum()) > 0:
        return f"{name} cannot be ranked against {first}. It costs {interval}."
    if evaluation.plant.uncertain and len(evaluation.feasible) < FEWEST_TO_RANK:
        return f"{name} differs from {first} by {mean:+,.2f}: too few scenarios to rank."
    verdict = {-1: "less than", 0: "about the same as", 1: "more than"}[difference.sign]
    late_orders = on_late_orders(evaluation, reference, difference.sign)
    return f"{name} costs {verdict} {first}: {interval}{late_orders}"


def _failure_note(plant: ExtendedPlant, name: str, failed: int) -> str:
    faults = "leaves an order unfinished, "
    if plant.rules.has_hard_times:
        faults += "misses a hard time, "
    faults += "or runs an order twice"
    where = f", in {counted(failed, 'scenario')}" * plant.uncertain
    return f"{name} {faults}{where}. Its cost does not show all of that."
