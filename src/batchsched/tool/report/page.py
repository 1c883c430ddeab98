"""One page to hand to the shift. It holds all that it needs, and asks nothing of any server."""

from datetime import datetime
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from batchsched.evaluation import check_beta
from batchsched.plant import NO_DUE_DATE
from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError
from batchsched.tool.engine.plain_timing import work
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.colours import colours_of
from batchsched.tool.report.summary import RISKY, likely_ends, summary
from batchsched.tool.search.result import PlanResult

MOST_NAMED = 8  # orders at risk, at the top of the page


def save_page(path: Path, plan: PlanResult, beta: float) -> None:
    check_beta(beta)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is written as .html.")
    facts = summary(plan, beta)
    rows = _rows(plan, facts)
    row_of = {row["order"]: row for row in rows}
    page = _template().render(
        plant=plan.schedule.plant,
        facts=facts,
        rows=rows,
        chart=_chart_data(plan, rows, facts["cost"]),
        beta=beta,
        at_risk=[row_of[name] for name in facts["at_risk"]],
        risky=RISKY,
        most=MOST_NAMED,
        plotly=get_plotlyjs(),
    )
    write_text(path, page)


def _template() -> jinja2.Template:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("batchsched.tool.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters |= {"time": _time, "percent": "{:.1%}".format, "amount": "{:,.2f}".format}
    return pages.get_template("page.html")


def _chart_data(
    plan: PlanResult, rows: list[dict[str, Any]], cost: dict[str, float]
) -> dict[str, Any]:
    """What `page.js` draws its two charts from."""
    plant = plan.schedule.plant

    def on_axis(steps: float | None) -> Any:
        time = _shown_if_any(plant, steps)
        return time.replace(tzinfo=None).isoformat(" ") if isinstance(time, datetime) else time

    first = min([0, *(row["steps"]["start"] for row in rows)])
    last = max([1, *(max(row["steps"]["end"], row["steps"]["high"]) for row in rows)])
    return {
        "dated": plant.start is not None,
        "timeUnit": plant.time_unit,
        "units": plant.units,
        "range": [on_axis(first), on_axis(last + 0.03 * (last - first))],
        "now": on_axis(plan.schedule.progress.now or None),
        "orders": [
            {key: row[key] for key in ("order", "unit", "colour", "why", "details")}
            | {key: on_axis(steps) for key, steps in row["steps"].items()}
            for row in rows
        ],
        "breaks": [
            {"unit": plant.units[unit], "start": on_axis(start), "end": on_axis(end)}
            for unit, calendar in plant.rules.calendars.items()
            for start, end in calendar.breaks(first, 1.1 * last).tolist()
        ],
        "costs": plan.evaluation.costs.round(6).tolist(),
        "cost": cost,
    }


def _shown_if_any(plant: ExtendedPlant, steps: float | None) -> float | datetime | None:
    return None if steps is None else shown(plant, steps)


def _time(time: float | datetime | None) -> str:
    if isinstance(time, datetime):
        return f"{time:%a} {as_text(time.replace(tzinfo=None))}"
    return "" if time is None else f"{time:.8g}"


def _rows(plan: PlanResult, facts: dict[str, Any]) -> list[dict[str, Any]]:
    """All that the page says of each order. Its times are as shown, and again under "steps"."""
    schedule, plant = plan.schedule, plan.schedule.plant
    colours = colours_of(plant)
    status = {
        begun.order: "running" if begun.end is None else "done" for begun in schedule.progress.work
    }
    rows = []
    for scheduled, campaign, steps in zip(
        facts["schedule"], schedule.campaigns, _times_in_steps(plan), strict=True
    ):
        order, name = campaign.order, scheduled["order"]
        row = {
            **scheduled,
            **{key: _shown_if_any(plant, time) for key, time in steps.items()},
            "steps": steps,
            "colour": colours[plant.product[order]],
            "product": plant.products[plant.product[order]],
            "size": f"{plant.size[order]:,.10g}",
            "batches": plant.batches[order, campaign.unit],
            "status": status.get(order, ""),
            "chance": None if plant.has_only_a_deadline(order) else facts["chance_late"][name],
            "past_deadline": facts["chance_past_deadline"].get(name),
            "why": facts["at_risk"].get(name, ""),
        }
        row["risk"] = row["past_deadline"] if row["chance"] is None else row["chance"]  # to sort by
        row["details"] = _details(row, plant.time_unit)
        rows.append(row)
    return rows


def _times_in_steps(plan: PlanResult) -> list[dict[str, float | None]]:
    """For each campaign. "low" and "high" are its ends in a good week and in a bad one."""
    schedule, plant = plan.schedule, plan.schedule.plant
    good_ends, bad_ends = likely_ends(plan).tolist()
    free_from: dict[int, float] = {}
    times = []
    for campaign, cleaning in zip(schedule.campaigns, schedule.cleaning(), strict=True):
        order, unit = campaign.order, campaign.unit
        cleaning_from = min(free_from.get(unit, 0), campaign.start)
        _, cleaned_at = work(plant.rules.calendar(unit), cleaning_from, cleaning)
        times.append(
            {
                "start": campaign.start,
                "end": campaign.end,
                "low": good_ends[order],
                "high": bad_ends[order],
                "due": None if plant.due[order] == NO_DUE_DATE else int(plant.due[order]),
                "deadline": plant.rules.deadlines.get(order),
                "cleaning_from": cleaning_from,
                "cleaning_to": min(cleaned_at, campaign.start),
            }
        )
        free_from[unit] = campaign.end
    return times


def _details(row: dict[str, Any], time_unit: str) -> list[str]:
    """The lines that show when the reader points at an order's bar."""
    lines = [
        f"{row['order']}: {row['size']} of {row['product']}",
        f"{_time(row['start'])} to {_time(row['end'])}",
        f"Likely end: {_time(row['low'])} to {_time(row['high'])}",
    ]
    if row["cleaning"]:
        lines.append(f"Cleaning before: {row['cleaning']:g} {time_unit}")
    if row["due"] is not None:
        lines.append(f"Due {_time(row['due'])}: {row['chance']:.1%} chance of being late")
    if row["deadline"] is not None:
        lines.append(
            f"Deadline {_time(row['deadline'])}: {row['past_deadline']:.1%} chance of missing it"
        )
    if row["why"]:
        lines.append(f"At risk: {row['why']}")
    return lines
