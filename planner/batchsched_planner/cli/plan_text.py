"""What `plan` prints: the answer first, and then the detail."""

from argparse import Namespace
from collections.abc import Iterator

from batchsched.support.errors import listed
from batchsched_planner.cli.output import table
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.campaign_facts import states_of
from batchsched_planner.report.facts.cleaning_list import Cleaning, cleanings_of
from batchsched_planner.report.facts.stages import unit_groups
from batchsched_planner.report.findings import MOST_NAMED, Figure, Findings
from batchsched_planner.report.labels import step_text, time_text
from batchsched_planner.search.result import PlanResult

MOST_ROWS = 12  # of work to do. More would push the answer off the screen, so are left to a file.


def plan_text(plan: PlanResult, findings: Findings, arguments: Namespace) -> str:
    paragraphs = [
        _answer(findings, arguments),
        _moves(plan, findings),
        _next_on_units(plan),
        _cost(findings),
        _unit_time(findings),
        _work_to_do(plan, findings, arguments.report or arguments.out),
    ]
    return "\n\n".join(filter(None, ("\n".join(lines) for lines in paragraphs)))


def _line(figure: Figure) -> str:
    return f"{figure.title}: {', '.join(filter(None, [figure.value, figure.note]))}."


def _answer(findings: Findings, arguments: Namespace) -> Iterator[str]:
    yield from map(_line, findings.figures().values())
    at_risk = findings.at_risk()
    for order in at_risk[:MOST_NAMED]:
        yield f"  {order.name}, {order.chances}: {order.why_at_risk}."
    if others := [order.name for order in at_risk[MOST_NAMED:]]:
        yield f"  Also {listed(others)}."
    yield from findings.warnings()
    for title, orders in findings.named_orders().items():
        yield f"{title}: {listed(order.name for order in orders)}."
    if arguments.method not in (None, "plan"):
        yield f"These risks are of keeping to this list. {arguments.method} would react."


def _moves(plan: PlanResult, findings: Findings) -> list[str]:
    plant = plan.schedule.plant
    rows = [
        {
            "order": move["order"],
            **({"stage": move["stage"]} if plant.routes else {}),
            "from unit": move["old_unit"],
            "to unit": move["unit"],
            "old start": time_text(plant, move["old_start"]),
            "new start": time_text(plant, move["start"]),
        }
        for move in findings.facts.get("moves", ())
    ]
    return [findings.moves(), table(rows, len(rows[0]) - 2)] if rows else [findings.moves()]


def _next_on_units(plan: PlanResult) -> list[str]:
    schedule, plant = plan.schedule, plan.schedule.plant
    blank = dict.fromkeys(["running now", "next", "cleaning from", "start"], "")
    units = (unit for group in unit_groups(plant) for unit in group.units)
    rows = {unit: {"unit": plant.units[unit]} | blank for unit in units}
    first_cleaning: dict[int, Cleaning] = {}
    for cleaning in cleanings_of(schedule):
        if not cleaning.is_within:
            first_cleaning.setdefault(cleaning.at, cleaning)
    for at, (campaign, status) in enumerate(
        zip(schedule.campaigns, schedule.statuses(), strict=True)
    ):
        row, name = rows[campaign.unit], plant.order_name(campaign.order)
        if status == "running":
            row["running now"] = name
        elif status == "planned" and not row["next"]:
            row |= {"next": name, "start": step_text(plant, campaign.start)}
            if at in first_cleaning:
                row["cleaning from"] = step_text(plant, first_cleaning[at].start)
    if not any(row["running now"] or row["next"] for row in rows.values()):
        return ["No unit has work left to do."]
    return ["What each unit runs next, at nominal times:", _table(list(rows.values()), times=2)]


def _cost(findings: Findings) -> Iterator[str]:
    yield findings.cost()
    yield _line(findings.changes())
    if bottleneck := findings.facts.get("bottleneck"):
        yield bottleneck["sentence"]


def _unit_time(findings: Findings) -> list[str]:
    rows = [
        {"unit": unit} | {use.replace("_", " "): f"{share:.0%}" for use, share in shares.items()}
        for unit, shares in findings.facts["unit_time"].items()
    ]
    return ["Shares of each unit's working time until all is done:", table(rows, text_columns=1)]


def _work_to_do(plan: PlanResult, findings: Findings, file: str | None) -> list[str]:
    schedule, plant, rows = plan.schedule, plan.schedule.plant, []
    for campaign, state in zip(schedule.campaigns, states_of(schedule), strict=True):
        order = findings.orders[plant.order_name(campaign.order)]
        if state != "done":
            rows.append(
                {
                    "unit": plant.units[campaign.unit],
                    "order": order.name,
                    "stage": plant.stage_name(campaign.order),
                    "state": "" if state == "planned" else state.replace("_", " "),
                    "start": step_text(plant, campaign.start),
                    "end": step_text(plant, campaign.end),
                    "due": order.due,
                    "risk": order.chances,
                }
            )
    if file and len(rows) > MOST_ROWS:
        return [f"The {counted(len(rows), 'row')} of work to do are in {file}."]
    return ["All work to do:", _table(rows, times=4)] if rows else []


def _table(rows: list[dict[str, str]], times: int) -> str:
    """Without its empty columns. The last so many are set to the right."""
    filled = [title for title in rows[0] if any(row[title] for row in rows)]
    text_columns = len(set(filled) - set(list(rows[0])[-times:]))
    return table([{title: row[title] for title in filled} for row in rows], text_columns)
