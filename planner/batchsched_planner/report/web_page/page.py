"""One page to hand to the shift. It holds all that it needs, and asks nothing of any server."""

import hashlib
from functools import partial
from pathlib import Path
from typing import Any

import jinja2

from batchsched.evaluation import check_beta
from batchsched.support.atomic import write_text
from batchsched.support.errors import InputError
from batchsched_planner.model.clock import shown
from batchsched_planner.model.wording import counted, length_text
from batchsched_planner.report.facts.campaign_facts import cleaning_in_all
from batchsched_planner.report.facts.lateness import RISKY
from batchsched_planner.report.facts.stages import has_links
from batchsched_planner.report.summary import summary
from batchsched_planner.report.web_page.page_charts import cost_histogram, gantt_data
from batchsched_planner.report.web_page.page_labels import step_text, time_text
from batchsched_planner.report.web_page.page_links import (
    add_links_to_chart,
    add_links_to_rows,
    order_rows,
)
from batchsched_planner.report.web_page.page_rows import (
    PageRow,
    last_finished,
    missed_hard_times,
    moved_rows,
    rows_of,
)
from batchsched_planner.search.result import PlanResult

MOST_NAMED = 8  # orders at risk, or finished late, at the top of the page
ROWS_AT_FIRST = 300  # in the table of orders, since a browser takes seconds to lay out thousands


def save_page(path: Path, plan: PlanResult, beta: float) -> None:
    check_beta(beta)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is written as .html.")
    plant, now = plan.schedule.plant, plan.schedule.progress.now
    facts = summary(plan, beta)
    rows = rows_of(plan, facts)
    if is_multi_stage := has_links(plant):
        add_links_to_rows(plan.schedule, rows)
    chart = gantt_data(plan.schedule, rows)
    if is_multi_stage:
        add_links_to_chart(plan.schedule, rows, chart)
    last_part_of = {row.order: row for row in rows if row.completes_order}
    page = _template().render(
        plant=plant,
        facts=facts,
        beta=beta,
        why_moved=plan.why_moved,
        has_links=is_multi_stage,
        rows=rows,
        order_rows=order_rows(plan.schedule, rows) if is_multi_stage else rows,
        last_part_of=last_part_of,
        moved_rows=moved_rows(plan, rows),
        rows_by_unit=_by_unit([unit["name"] for unit in chart["units"]], rows),
        last_finished=last_finished(plan.schedule, rows),
        missed=missed_hard_times(plan.schedule),
        gantt=chart,
        histogram=cost_histogram(plan.evaluation.costs, facts["cost"]),
        file_name=path.name.encode(errors="replace").decode(),
        code=_plan_code(rows),
        planned_from=time_text(plant, shown(plant, now)),
        cleaning=length_text(plant, cleaning_in_all(plan.schedule)),
        time=partial(time_text, plant),
        at=partial(step_text, plant),
        risky=RISKY,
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
    }
    pages.filters |= filters
    return pages.get_template("page.html")


def _by_unit(units: list[str], rows: list[PageRow]) -> dict[str, list[PageRow]]:
    rows_by_unit: dict[str, list[PageRow]] = {unit: [] for unit in units}
    for row in rows:
        rows_by_unit[row.unit].append(row)
    return rows_by_unit


def _plan_code(rows: list[PageRow]) -> str:
    """Six characters that tell whether two printed sheets are of the same schedule."""
    work = [
        (row.order, row.product, row.quantity, row.unit, row.start.text, row.end.text, row.cleaning)
        for row in rows
    ]
    return hashlib.sha256(repr(work).encode()).hexdigest()[:6].upper()
