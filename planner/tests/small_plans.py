"""Plans that are written down, and not searched for, so that each figure can be worked by hand."""

from risky_plants import quietly

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Departed, Progress, Reported
from batchsched_planner.report.summary import summary
from batchsched_planner.search.result import PlanResult

MONDAY = "2027-03-01 00:00"
DAY_SHIFTS = [{"days": "Mon-Fri", "from": "08:00", "to": "16:00"}]


def line(a=(), b=(), *, unit=(), white=(), black=(), cleaning=0, settings=(), **tables):
    """A, and then B, take one batch of 4 hours each on U."""
    recipe = {"unit": "U", "batch_size": 1, "batch_time": 4}
    return {
        "settings": {"time_step": 1} | dict(settings),
        "units": [{"unit": "U"} | dict(unit)],
        "recipes": [
            recipe | {"product": "White"} | dict(white),
            recipe | {"product": "Black"} | dict(black),
        ],
        "orders": [
            {"order": "A", "product": "White", "size": 1} | dict(a),
            {"order": "B", "product": "Black", "size": 1} | dict(b),
        ],
        "cleaning": [{"from": "White", "to": "Black", "time": cleaning}],
    } | tables


def plan_of(document, sequences=((0, 1),), reported=(), now=0, parts=(), departed=()):
    work, parts = (tuple(Reported(*each) for each in rows) for rows in (reported, parts))
    progress = Progress(work, now, parts, tuple(Departed(*each) for each in departed))
    return FixedPlan(quietly(document), sequences, progress)


def facts_of(schedule):
    return summary(PlanResult(schedule, 0.0, schedule.tested, False, None), 0.2)
