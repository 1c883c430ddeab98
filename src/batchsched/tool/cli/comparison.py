"""evaluate: schedules, policies and baselines on the same scenarios."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import batchsched
from batchsched.evaluation import check_beta
from batchsched.instances.experiments import PLANT_NAMES
from batchsched.support.errors import InputError, did_you_mean, warn
from batchsched.tool.cli.output import (
    Report,
    announcing_compilation,
    cost_summary,
    deadline_sentences,
    plant_of,
    say,
    table,
)
from batchsched.tool.engine.progress import Progress
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedule import Schedule, fixed_plan_of
from batchsched.tool.search.clashes import refuse_hopeless_orders
from batchsched.tool.search.problem import PlanningProblem

BUILT_IN = ("plan", "learned", "lookahead", "atcs", "replan", "hedged", "edd", "milp")
FEWEST_TO_RANK = 5  # scenarios


def evaluate(arguments: Namespace) -> Report:
    check_beta(arguments.beta)
    plant = plant_of(arguments)
    scenarios = batchsched.draw_scenarios(plant, arguments.scenarios, seed=arguments.seed)
    schedulers = _from_files(plant, arguments.what)
    begun = [
        fixed_plan_of(each).progress if isinstance(each, Schedule) else Progress()
        for each in schedulers.values()
    ]
    if len(schedulers) == 1 and isinstance(schedulers[arguments.what[0]], Schedule):
        schedulers["plan"] = None
    elif len({b for name, b in zip(schedulers, begun, strict=True) if name != "plan"}) > 1:
        warn("A replanned schedule starts from its own progress, so these are not alike.")

    if "milp" in schedulers:
        plant.require_the_papers_rules("milp")
    if not any(progress.work for progress in begun):  # Reported work may settle a hard time.
        refuse_hopeless_orders(PlanningProblem.nominal(plant))
    results, deadlines, first = [], [], None
    with announcing_compilation():
        for name, loaded in schedulers.items():
            scheduler = loaded or _built_in(name, plant, arguments, begun[0])
            evaluation = batchsched.evaluate(plant, scheduler, scenarios, progress_bar=True)
            result: dict[str, Any] = {"name": name} | cost_summary(evaluation, arguments.beta)
            result["feasible"] = int(evaluation.feasible.sum())
            if plant.rules.deadlines:
                result["chance_past_deadline"] = evaluation.chance_past_deadline
                deadlines += [f"{name}: {line}" for line in deadline_sentences(evaluation)]
            if first is not None:
                interval = evaluation.difference(first)
                result["difference"] = dict(zip(("mean", "low", "high"), interval, strict=True))
            if name == "milp":
                result |= {"gap": scheduler.gap, "resolves": scheduler.resolves}
            if arguments.plant in PLANT_NAMES:
                result["mean_return"] = float(evaluation.returns.mean())
            first = first or evaluation
            results.append(result)
    data = {"scenarios": len(scenarios), "results": results}
    text = "\n".join([_text(plant, results, arguments), *deadlines])
    if any(isinstance(each, Schedule) for each in schedulers.values()):
        text += "\nIn a schedule, each order starts as early as its unit's sequence allows."
    return Report(data, text)


def _from_files(plant: ExtendedPlant, names: list[str]) -> dict[str, Any]:
    """Every file is read, and all their problems reported, before any long work."""
    schedulers: dict[str, Any] = dict.fromkeys(names)
    problems: list[str] = []
    for name in (name for name in names if name not in BUILT_IN):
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
        from batchsched.tool.planning import plan_from

        return plan_from(plant, begun, seed=arguments.seed, progress_bar=True).schedule
    if name in ("atcs", "hedged"):
        say(f"Tuning {name} on training scenarios.")
    return getattr(batchsched, name)


def _text(plant: ExtendedPlant, results: list[dict[str, Any]], arguments: Namespace) -> str:
    rows, notes, first = [], [], results[0]["name"]
    for result in results:
        name = result["name"]
        row = {"": name} | {key: f"{result[key]:,.2f}" for key in ("mean", "std", "cvar")}
        row["feasible"] = f"{result['feasible']}/{arguments.scenarios}"
        if "mean_return" in result:
            row["paper's return"] = f"{result['mean_return']:.1f}"
        rows.append(row)
        if "difference" in result:
            mean, low, high = result["difference"].values()
            verdict = "more than" if low > 0 else "less than" if high < 0 else "about the same as"
            interval = f"{mean:+,.2f} on average, 95% interval {low:+,.2f} to {high:+,.2f}"
            # Work left undone looks cheap.
            if mean * (result["feasible"] - results[0]["feasible"]) > 0:
                notes.append(f"{name} cannot be ranked against {first}. It costs {interval}.")
            elif plant.uncertain and arguments.scenarios < FEWEST_TO_RANK:
                notes.append(
                    f"{name} differs from {first} by {mean:+,.2f}: too few scenarios to rank."
                )
            else:
                notes.append(f"{name} costs {verdict} {first}: {interval}.")
        if failed := arguments.scenarios - result["feasible"]:
            notes.append(
                f"{name} leaves an order unfinished, "
                f"{'misses a hard time, ' * plant.rules.has_hard_times}"
                f"or runs an order twice, in {failed} scenarios. "
                "Its cost does not show all of that."
            )
        if "gap" in result:
            how = "re-solved as needed" if result["resolves"] else "solved once, at nominal times"
            notes.append(f"milp was {how}, with a gap of at most {result['gap']:.1%}.")
    title = f"Cost in {plant.time_unit}, in {arguments.scenarios} scenarios. "
    title += f"cvar is the mean of the worst {arguments.beta * 100:g}%."
    return "\n".join([title, "", table(rows, 1), "", *notes]).rstrip()
