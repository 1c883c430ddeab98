"""The command `evaluate`: schedules, policies and baselines on the same scenarios."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import batchsched
from batchsched.evaluation import check_beta
from batchsched.instances.experiments import PLANT_NAMES
from batchsched.support.errors import InputError, did_you_mean, warn
from batchsched_planner.cli.output import (
    Report,
    announcing_compilation,
    cost_summary,
    deadline_sentences,
    plant_of,
    say,
    table,
)
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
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
    deadline_lines = []
    reference = None  # the first evaluation, with which the others are compared
    with announcing_compilation():
        for name, loaded in schedulers.items():
            scheduler = loaded or _built_in(name, plant, arguments, progress_of[first_name])
            evaluation = batchsched.evaluate(plant, scheduler, scenarios, progress_bar=True)
            result = {"name": name} | _figures(plant, evaluation, reference, arguments.beta)
            if name == "milp":
                result |= {"gap": scheduler.gap, "resolves": scheduler.resolves}
            if arguments.plant in PLANT_NAMES:
                result["mean_return"] = float(evaluation.returns.mean())
            results.append(result)
            if plant.rules.deadlines:
                deadline_lines += [f"{name}: {line}" for line in deadline_sentences(evaluation)]
            if reference is None:
                reference = evaluation

    lines = [_text(plant, results, arguments), *deadline_lines]
    if any(isinstance(scheduler, Schedule) for scheduler in schedulers.values()):
        allows = "its unit's sequence allows"
        if plant.rules.waits_for or plant.rules.crews:
            allows = "its unit's sequence, the work that it waits for and any crew allow"
        lines.append(f"In a schedule, each order starts as early as {allows}.")
    return Report({"scenarios": len(scenarios), "results": results}, "\n".join(lines))


def _progress_of(scheduler: object) -> Progress:
    return fixed_plan_of(scheduler).progress if isinstance(scheduler, Schedule) else Progress()


def _figures(
    plant: ExtendedPlant,
    evaluation: ExtendedEvaluation,
    reference: ExtendedEvaluation | None,
    beta: float,
) -> dict[str, Any]:
    figures: dict[str, Any] = cost_summary(evaluation, beta)
    figures["feasible"] = int(evaluation.feasible.sum())
    if plant.rules.deadlines:
        figures["chance_past_deadline"] = evaluation.chance_past_deadline
    if reference is not None:
        mean, low, high = evaluation.difference(reference)
        figures["difference"] = {"mean": mean, "low": low, "high": high}
    return figures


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


def _text(plant: ExtendedPlant, results: list[dict[str, Any]], arguments: Namespace) -> str:
    scenarios = arguments.scenarios
    notes = []
    for result in results:
        if "difference" in result:
            notes.append(_ranking_note(plant, result, results[0], scenarios))
        if result["feasible"] < scenarios:
            notes.append(_failure_note(plant, result["name"], scenarios - result["feasible"]))
        if "gap" in result:
            how = "re-solved as needed" if result["resolves"] else "solved once, at nominal times"
            notes.append(f"milp was {how}, with a gap of at most {result['gap']:.1%}.")
    title = (
        f"Cost in {plant.time_unit}, in {counted(scenarios, 'scenario')}. "
        f"cvar is the mean of the worst {arguments.beta * 100:g}%."
    )
    rows = [_table_row(result, scenarios) for result in results]
    return "\n".join([title, "", table(rows, text_columns=1), "", *notes]).rstrip()


def _table_row(result: dict[str, Any], scenarios: int) -> dict[str, str]:
    row = {"": result["name"]} | {key: f"{result[key]:,.2f}" for key in ("mean", "std", "cvar")}
    row["feasible"] = f"{result['feasible']}/{scenarios}"
    if "mean_return" in result:
        row["paper's return"] = f"{result['mean_return']:.1f}"
    return row


def _ranking_note(
    plant: ExtendedPlant, result: dict[str, Any], reference: dict[str, Any], scenarios: int
) -> str:
    name, first = result["name"], reference["name"]
    mean, low, high = (result["difference"][key] for key in ("mean", "low", "high"))
    interval = f"{mean:+,.2f} on average, 95% interval {low:+,.2f} to {high:+,.2f}"
    # Work left undone looks cheap, so there is no ranking if the cheaper one fails more often.
    if mean * (result["feasible"] - reference["feasible"]) > 0:
        return f"{name} cannot be ranked against {first}. It costs {interval}."
    if plant.uncertain and scenarios < FEWEST_TO_RANK:
        return f"{name} differs from {first} by {mean:+,.2f}: too few scenarios to rank."
    if low > 0:
        verdict = "more than"
    elif high < 0:
        verdict = "less than"
    else:
        verdict = "about the same as"
    return f"{name} costs {verdict} {first}: {interval}."


def _failure_note(plant: ExtendedPlant, name: str, failed: int) -> str:
    faults = "leaves an order unfinished, "
    if plant.rules.has_hard_times:
        faults += "misses a hard time, "
    faults += "or runs an order twice"
    where = counted(failed, "scenario")
    return f"{name} {faults}, in {where}. Its cost does not show all of that."
