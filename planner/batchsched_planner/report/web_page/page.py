"""One page to hand to the shift. It holds all that it needs, and asks nothing of any server."""

import hashlib
import re
from functools import partial
from pathlib import Path
from typing import Any

import jinja2

from batchsched.evaluation import check_beta
from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted, length_text, quantity_text
from batchsched_planner.report.facts.campaign_facts import last_parts
from batchsched_planner.report.facts.cleaning_list import Cleaning, cleaning_note, cleanings_of
from batchsched_planner.report.facts.lateness import AT_RISK
from batchsched_planner.report.findings import MOST_NAMED, Findings
from batchsched_planner.report.labels import crew_text, step_text
from batchsched_planner.report.timeline import LEGEND, timeline_of
from batchsched_planner.report.web_page.page_charts import cost_histogram, gantt_data
from batchsched_planner.report.web_page.page_rows import PageRow, last_finished, rows_of
from batchsched_planner.search.result import PlanResult

ROWS_AT_FIRST = 300  # in the table of orders, since a browser takes seconds to lay out thousands


def save_page(path: Path, plan: PlanResult, beta: float) -> None:
    check_beta(beta)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is written as .html.")
    schedule, plant, findings = plan.schedule, plan.schedule.plant, Findings(plan, beta)
    dates = [*plant.due.tolist(), *plant.rules.deadlines.values()]
    dates += [end for order in findings.orders.values() for end in order.likely_end]
    timeline = timeline_of(schedule, findings.facts["at_risk"], dates)
    cleanings = cleanings_of(schedule)
    rows = rows_of(plan, findings.orders, timeline, cleanings)
    page = _template().render(
        plant=plant,
        findings=findings,
        facts=findings.facts,
        timeline=timeline,
        rows=rows,
        moves=plan.moves,
        last_part=last_parts(schedule.campaigns, schedule.statuses()),
        last_finished=last_finished(schedule, rows),
        gantt=gantt_data(schedule, timeline, rows),
        histogram=cost_histogram(plan.evaluation.costs, findings.facts["cost"]),
        file_name=path.name.encode(errors="replace").decode(),
        code=_plan_code(plant, rows, cleanings),
        now=schedule.progress.now,
        at=partial(step_text, plant),
        length=partial(length_text, plant),
        quantity=partial(quantity_text, plant),
        cleaning_note=partial(cleaning_note, schedule),
        crew_text=crew_text,
        at_risk=AT_RISK,
        legend=LEGEND,
        most_named=MOST_NAMED,
        rows_at_first=ROWS_AT_FIRST,
    )
    write_text(path, page)


def _template() -> jinja2.Template:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("batchsched_planner.report.web_page", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: dict[str, Any] = {
        "percent": "{:.1%}".format,
        "amount": "{:,.2f}".format,
        "counted": counted,
        "split_at_dates": re.compile(r"(\w{3} \d{4}-\d\d-\d\d)").split,
    }
    pages.filters |= filters
    return pages.get_template("page.html")


def _plan_code(plant: ExtendedPlant, rows: list[PageRow], cleanings: list[Cleaning]) -> str:
    """Six characters that tell whether two printed sheets are of the same schedule."""
    work = [(r.bar.name, r.bar.product, r.quantity, r.unit, r.bar.start, r.bar.end) for r in rows]
    everything = repr([step_text(plant, 1), work, cleanings])
    return hashlib.sha256(everything.encode()).hexdigest()[:6].upper()
