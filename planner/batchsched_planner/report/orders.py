"""How each order stands, in the words that every list, table and chart uses for it."""

from typing import Any, NamedTuple

from batchsched.plant import NO_DUE_DATE
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import length_text
from batchsched_planner.report.facts.campaign_facts import routes_of, states_of
from batchsched_planner.report.facts.stages import in_a_sentence
from batchsched_planner.report.labels import date_text, step_text
from batchsched_planner.report.summary import likely_ends
from batchsched_planner.search.result import PlanResult


class Order(NamedTuple):
    """A text is empty where it does not apply."""

    name: str
    task: int  # its last
    route: list[int]  # the positions of its campaigns. The last completes it.
    in_hand: int  # the first of those that is not done, or else the last
    state: str
    is_open: bool
    is_overdue: bool  # Its running work should have ended by now.
    is_new: bool  # since the schedule that was kept
    due: str
    deadline: str
    risk: float = -1  # to sort by: those at risk, then other open orders, then finished ones
    chance_late: str = ""
    chance_past_deadline: str = ""
    why_at_risk: str = ""
    likely_end: tuple[float, ...] = ()  # in a good week and in a bad one, unless it is certain

    @property
    def chances(self) -> str:
        """Such as "35.0% late, 2.0% past its deadline"."""
        return ", ".join(dict.fromkeys(filter(None, [self.chance_late, self.chance_past_deadline])))


def orders_of(plan: PlanResult, facts: dict[str, Any]) -> dict[str, Order]:
    """By name. `facts` are the plan's summary."""
    schedule, plant, orders = plan.schedule, plan.schedule.plant, {}
    states, ends = states_of(schedule), likely_ends(plan).T.tolist()
    overdue = {work.order for work in schedule.progress.running(plant) if work.is_overdue()}
    for task, route in routes_of(plant, schedule.campaigns, states).items():
        name, deadline = plant.orders[task], plant.rules.deadlines.get(task)
        is_open, is_overdue = states[route[-1]] != "done", not overdue.isdisjoint(plant.route(task))
        orders[name] = order = Order(
            name=name,
            task=task,
            route=route,
            in_hand=next((at for at in route if states[at] != "done"), route[-1]),
            state=_state(schedule, route, states, is_overdue),
            is_open=is_open,
            is_overdue=is_overdue,
            is_new=is_open and name in plan.new_orders,
            due="" if plant.due[task] == NO_DUE_DATE else date_text(plant, float(plant.due[task])),
            deadline="" if deadline is None else date_text(plant, deadline),
        )
        if not is_open:
            continue
        late, past = facts["chance_late"][name], facts["chance_past_deadline"].get(name, 0)
        is_certain = ends[task] == [schedule.completion(schedule.campaigns[route[-1]])] * 2
        orders[name] = order._replace(
            risk=max(late, past) + (name in facts["at_risk"]),
            chance_late=order.due and _chance(plant, late, "late", is_overdue),
            chance_past_deadline=order.deadline
            and _chance(plant, past, "past its deadline", is_overdue),
            why_at_risk=facts["at_risk"].get(name, ""),
            likely_end=() if is_certain or is_overdue else tuple(ends[task]),
        )
    return orders


def _chance(plant: ExtendedPlant, chance: float, of_being: str, is_overdue: bool) -> str:
    """The scenarios cannot tell when work will end that has outrun them all."""
    if is_overdue and chance < 1:
        return "risk not known"
    if plant.uncertain:
        return f"{chance:.1%} {of_being}"
    return of_being if chance else f"not {of_being}"


def _state(schedule: FixedPlan, route: list[int], states: list[str], is_overdue: bool) -> str:
    plant, campaigns = schedule.plant, schedule.campaigns
    if running := [plant.units[campaigns[at].unit] for at in route if states[at] == "running"]:
        return f"Running on {in_a_sentence(running)}" + ", past its time" * is_overdue
    if ended := [at for at in route if states[at] != "planned"]:
        complete = schedule.completion(campaigns[ended[-1]])
        if states[ended[-1]] == "on_hold":
            return f"On hold until {step_text(plant, complete)}"
        if ended[-1] != route[-1]:
            return f"Waiting for {plant.units[campaigns[route[route.index(ended[-1]) + 1]].unit]}"
        task = campaigns[route[-1]].order
        if (past := complete - plant.rules.deadlines.get(task, complete)) > 0:
            return f"Finished {length_text(plant, past)} past its deadline"
        late = complete - plant.due[task]
        return f"Finished {length_text(plant, late)} late" if late > 0 else "Finished"
    return "Planned"
