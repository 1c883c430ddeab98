"""What there is to say of a plan. The terminal and the page both print just these words."""

from typing import NamedTuple

from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.model.wording import counted, length_text
from batchsched_planner.report.facts.campaign_facts import cleaning_in_all
from batchsched_planner.report.labels import date_text, step_text, time_text
from batchsched_planner.report.orders import Order, orders_of
from batchsched_planner.report.summary import summary
from batchsched_planner.search.result import PlanResult

MOST_NAMED = 10  # orders in one finding
NOTHING_UNCERTAIN = "Nothing is stated to be uncertain."


class Figure(NamedTuple):
    title: str
    value: str
    note: str = ""


class Findings:
    """A sentence is empty if there is nothing to say."""

    def __init__(self, plan: PlanResult, beta: float) -> None:
        self._plan, self._plant, self._beta = plan, plan.schedule.plant, beta
        self.facts = summary(plan, beta)
        self.orders = orders_of(plan, self.facts)

    def figures(self) -> dict[str, Figure]:
        plant, facts = self._plant, self.facts
        usual, bad = (time_text(plant, time) for time in facts["all_done"].values())
        still_open = sum(order.is_open for order in self.orders.values())
        which = "Open orders" if still_open < len(self.orders) else "Orders"
        risky = f"{len(facts['at_risk'])} of {still_open}"
        if not plant.uncertain:
            late = Figure(f"{which} that will be late", risky)
            return {"usual": Figure("All done", usual), "risky": late}
        expected = f"{facts['expected_late_orders']:,.1f}"
        also = "with those already late" if facts["finished_late"] else ""
        return {
            "usual": Figure("All done, on a usual week", usual),
            "bad": Figure("On a bad week (1 in 10)", bad),
            "expected-late": Figure("Late orders to expect", expected, also),
            "risky": Figure(f"{which} at risk", risky),
        }

    def changes(self) -> Figure:
        cleaning = length_text(self._plant, cleaning_in_all(self._plan.schedule))
        work = "cleaning and washing" if self._plant.rules.washes else "cleaning"
        changes = f"{self.facts['changes']:,}"
        return Figure("Changes of product", changes, f"with {cleaning} of {work}")

    def at_risk(self) -> list[Order]:
        """The most pressing come first."""
        return [self.orders[name] for name in self.facts["at_risk"]]

    def warnings(self) -> list[str]:
        plant, schedule, warnings = self._plant, self._plan.schedule, []
        for task, kind, time in schedule.missed():
            limits = plant.rules.deadlines if kind == "deadline" else plant.rules.fixed_starts
            when = (date_text if kind == "deadline" else step_text)(plant, limits[task])
            warnings.append(
                f"{plant.order_name(task)} misses its {kind.replace('_', ' ')} of {when} "
                f"by {length_text(plant, time - limits[task])}, at nominal times."
            )
        for work in schedule.progress.running(plant):
            if work.is_overdue():
                warnings.append(f"Order {work.overdue_in_words()}")
        if warnings[MOST_NAMED:]:
            warnings[MOST_NAMED:] = [f"… and {len(warnings) - MOST_NAMED:,} more."]
        if unfinished := int((~self._plan.evaluation.finished).sum()):
            an = f"In {counted(unfinished, 'scenario')} an" if plant.uncertain else "An"
            warnings.append(f"{an} order is left unfinished. It counts as ending at the horizon.")
        return warnings

    def named_orders(self) -> dict[str, list[Order]]:
        """Under their titles, those that have finished late, and those that are new."""
        late = [self.orders[name] for name in self.facts["finished_late"]]
        new = [order for order in self.orders.values() if order.is_new]
        groups = {
            f"{counted(len(late), 'order')} finished late": late,
            counted(len(new), "new order"): new,
        }
        return {title: orders for title, orders in groups.items() if orders}

    def moves(self) -> str:
        plan, what = self._plan, "campaign" if self._plant.routes else "order"
        if not plan.moves:
            return "" if plan.moved is None else "No order moved from the earlier schedule."
        moved, gain = f"{counted(len(plan.moves), what)} moved from the earlier schedule.", ""
        if plan.gain is not None:
            change = "lower" if plan.gain >= 0 else "raise"
            change = f"Together the moves {change}" if plan.moves[1:] else f"The move {change}s"
            measure = "CVaR" if plan.objective == "cvar" and self._plant.uncertain else "cost"
            gain = f"{change} the {measure} by {abs(plan.gain):,.2f} {self._plant.time_unit}."
        return " ".join(filter(None, [moved, plan.why_moved, gain]))

    def cost(self) -> str:
        nominal = f"Cost in {self._plant.time_unit}: {self._plan.nominal_cost:,.2f}"
        if not self._plant.uncertain:
            return f"{nominal}. {NOTHING_UNCERTAIN}"
        return f"{nominal} at nominal times. {spread_of_cost(self._plan.evaluation, self._beta)}"


def spread_of_cost(evaluation: ExtendedEvaluation, beta: float) -> str:
    return (
        f"In {counted(len(evaluation.penalty), 'unseen scenario')}: "
        f"mean {evaluation.mean:,.2f}, standard deviation {evaluation.std:,.2f}, "
        f"CVaR (worst {beta * 100:g}%) {evaluation.cvar(beta):,.2f}."
    )
