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
from batchsched.tool.report.colours import colours_of
from batchsched.tool.report.summary import RISKY, likely_ends, summary
from batchsched.tool.search.result import PlanResult

MOST_NAMED = 8  # orders at risk, at the top of the page


def save_page(path: Path, plan: PlanResult, beta: float) -> None:
    check_beta(beta)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is written as .html.")
    plant, facts = plan.schedule.plant, summary(plan, beta)
    rows = _rows(plan, facts)

    def on_axis(steps: float | None) -> Any:
        time = None if steps is None else shown(plant, steps)
        return time.replace(tzinfo=None).isoformat(" ") if isinstance(time, datetime) else time

    times = "start", "end", "low", "high", "due", "deadline", "cleaning_from", "cleaning_to"
    first = min([0, *(row["steps"]["start"] for row in rows)])
    last = max([1, *(max(row["steps"]["end"], row["steps"]["high"]) for row in rows)])
    chart = {
        "dated": plant.start is not None,
        "timeUnit": plant.time_unit,
        "units": plant.units,
        "range": [on_axis(first), on_axis(last + 0.03 * (last - first))],
        "now": on_axis(plan.schedule.progress.now or None),
        "orders": [
            {key: row[key] for key in ("order", "unit", "colour", "why", "details")}
            | {key: on_axis(row["steps"][key]) for key in times}
            for row in rows
        ],
        "breaks": [
            {"unit": plant.units[unit], "start": on_axis(start), "end": on_axis(end)}
            for unit, calendar in plant.rules.calendars.items()
            for start, end in calendar.breaks(first, 1.1 * last).tolist()
        ],
        "costs": plan.evaluation.costs.round(6).tolist(),
        "cost": facts["cost"],
    }
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("batchsched.tool.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters |= {"time": _time, "percent": "{:.1%}".format, "amount": "{:,.2f}".format}
    by_name = {row["order"]: row for row in rows}
    at_risk = [by_name[name] for name in facts["at_risk"]]
    values = {"plant": plant, "facts": facts, "rows": rows, "chart": chart, "beta": beta}
    values |= {"at_risk": at_risk, "risky": RISKY, "most": MOST_NAMED, "plotly": get_plotlyjs()}
    write_text(path, pages.get_template("page.html").render(values))


def _time(time: float | datetime | None) -> str:
    if isinstance(time, datetime):
        return f"{time:%a} {as_text(time.replace(tzinfo=None))}"
    return "" if time is None else f"{time:.8g}"


def _rows(plan: PlanResult, facts: dict[str, Any]) -> list[dict[str, Any]]:
    schedule, plant = plan.schedule, plan.schedule.plant
    (low, high), colours, rows = likely_ends(plan).tolist(), colours_of(plant), []
    free: dict[int, float] = {}
    begun = {
        each.order: "running" if each.end is None else "done" for each in schedule.progress.work
    }
    for row, campaign, cleaning in zip(
        facts["schedule"], schedule.campaigns, schedule.cleaning(), strict=True
    ):
        order, unit, name = campaign.order, campaign.unit, row["order"]
        since = min(free.get(unit, 0), campaign.start)
        clean = min(work(plant.rules.calendar(unit), since, cleaning)[1], campaign.start)
        steps: dict[str, Any] = {
            "start": campaign.start,
            "end": campaign.end,
            "low": low[order],
            "high": high[order],
        }
        steps |= {
            "cleaning_from": since,
            "cleaning_to": clean,
            "deadline": plant.rules.deadlines.get(order),
        }
        steps["due"] = None if plant.due[order] == NO_DUE_DATE else int(plant.due[order])
        times = {
            key: None if value is None else shown(plant, value) for key, value in steps.items()
        }
        row = row | times | {"steps": steps, "colour": colours[plant.product[order]]}
        row |= {
            "product": plant.products[plant.product[order]],
            "size": f"{plant.size[order]:,.10g}",
        }
        row |= {"chance": facts["chance_late"][name], "why": facts["at_risk"].get(name, "")}
        row |= {
            "past_deadline": facts["chance_past_deadline"].get(name),
            "status": begun.get(order, ""),
        }
        row |= {"batches": plant.batches[order, unit]}
        free[unit] = campaign.end
        rows.append(row | {"details": _details(row, plant.time_unit)})
    return rows


def _details(row: dict[str, Any], time_unit: str) -> list[str]:
    lines = [
        f"{row['order']}: {row['size']} of {row['product']}",
        f"{_time(row['start'])} to {_time(row['end'])}",
        f"Likely end: {_time(row['low'])} to {_time(row['high'])}",
    ]
    lines += [f"Cleaning before: {row['cleaning']:g} {time_unit}"] * bool(row["cleaning"])
    if row["due"] is not None:
        lines.append(f"Due {_time(row['due'])}: {row['chance']:.1%} chance of being late")
    if row["deadline"] is not None:
        lines.append(
            f"Deadline {_time(row['deadline'])}: {row['past_deadline']:.1%} chance of missing it"
        )
    return lines + [f"At risk: {row['why']}"] * bool(row["why"])
