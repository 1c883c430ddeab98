"""Ours: charts and pages of any plant."""

from pathlib import Path

from batchsched.planner.result import Plan
from batchsched.planner.schedule import Schedule
from batchsched.support import outputs


@outputs.draw.register
def _draw_schedule(schedule: Schedule, path: Path) -> None:
    from batchsched.plots.gantt import save_gantt  # matplotlib is slow to import
    from batchsched.plots.summary import orders_at_risk

    plant = schedule.plant
    risky = orders_at_risk(schedule._tested) if plant.uncertain else []
    save_gantt(path, plant, schedule._campaigns(), schedule._progress.now, set(risky))


@outputs.report.register
def _report_plan(plan: Plan, path: Path, beta: float) -> None:
    from batchsched.plots.page import save_page

    save_page(path, plan, beta)
