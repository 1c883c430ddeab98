"""The dispatching rules that can turn a list of orders into a plan. Which suits a plant best is
found by trial."""

from typing import NamedTuple

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import FREE
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.search.multi_stage.network import TaskNetwork


@by_reference
class ListRule(NamedTuple):
    tasks: IntArray  # (stages, orders) or NO_TASK
    last_tasks: IntArray  # (orders,)
    cleaning_tables: IntArray
    durations: IntArray  # (stages, orders) for a flow line
    has_after: bool
    has_breaks: bool
    by_stage: bool = False  # If not, it goes order by order.
    is_backwards: bool = False  # from the last stage to the first, with time running back
    is_flow_line: bool = False
    thrift: float = 0.0  # how many steps later a task may end, for each step of work saved


def rules_for(network: TaskNetwork, listed: IntArray) -> list[ListRule]:
    """Their orders are numbered as they end in the list."""
    plant, last_task = network.plant, network.plant.tasks["last_task"]
    last_tasks = np.array(list(dict.fromkeys(last_task[listed[::-1]].tolist()))[::-1])
    order_of = np.zeros(len(last_task), np.int64)
    order_of[last_tasks] = np.arange(len(last_tasks))
    waits = plant.tasks["first_behind"] > plant.tasks["first_before"]
    is_first = np.r_[True, np.diff(last_task) != 0]
    has_after = bool((waits & is_first)[listed].any())

    flow_stages = _flow_stages(network, listed)
    stages = listed - last_task[listed] if flow_stages is None else flow_stages
    stages -= stages.min()
    tasks = np.full((stages.max() + 1, len(last_tasks)), NO_TASK)
    tasks[stages, order_of[last_task[listed]]] = listed
    durations = network.options["duration"][tasks, network.units_of[tasks, 0]].round().clip(1)
    has_breaks = bool(plant.units["after_last_window"].max() > 1)
    first = ListRule(
        tasks, last_tasks, plant.cleaning_tables, durations.astype(np.int64), has_after, has_breaks
    )
    rules = [first]
    if not has_after and len(tasks) > 1:
        rules.append(first._replace(by_stage=True))
        if _looks_the_same_backwards(network, listed):
            if flow_stages is not None and _is_a_flow_line(network, tasks):
                rules = [first._replace(by_stage=True, is_flow_line=True)]
            rules.append(_backwards(rules[-1]))
    if rules[0].is_flow_line:
        return rules
    return [rule._replace(thrift=thrift) for thrift in (0.0, 1.0) for rule in rules]


def only_the_makespan_counts(network: TaskNetwork, listed: IntArray) -> bool:
    """And whether it is the longest path through the tasks."""
    plant = network.plant
    has_due_dates = (network.due[listed] < NO_DUE_DATE / 2) & (plant.tasks["weight"][listed] > 0)
    has_other_costs = has_due_dates.any() or plant.cleaning_weight or network.anchor.in_use
    has_hard_times = np.isfinite(plant.tasks["deadline"]) | np.isfinite(plant.tasks["fixed_start"])
    has_other_rules = network.needs_engine or plant.units["wash_time"].any() or has_hard_times.any()
    return plant.makespan_weight > 0 and not (has_other_costs or has_other_rules)


def _flow_stages(network: TaskNetwork, listed: IntArray) -> IntArray | None:
    """For each listed task, the place of its units in the plant's flow. None if there is no such
    flow, since orders pass through the units in different sequences."""
    tasks, last_task = np.sort(listed), network.plant.tasks["last_task"]
    able = network.options["duration"][tasks] > 0
    follows = np.flatnonzero(np.diff(last_task[tasks]) == 0) + 1
    stages = np.zeros(len(tasks), np.int64)
    while stages.max() < able.shape[1]:
        of_units = (able * stages[:, None]).max(axis=0)
        raised = (able * of_units).max(axis=1)
        raised[follows] = np.maximum(raised[follows], raised[follows - 1] + 1)
        if (raised == stages).all():
            return stages[np.searchsorted(tasks, listed)]
        stages = raised
    return None


def _looks_the_same_backwards(network: TaskNetwork, listed: IntArray) -> bool:
    options, runs = network.options[listed], network.origin.runs
    begins_at_rest = (runs["phase"] == FREE).all() and not runs["time"].any()
    has_waits = options["earliest"].any() or options["wait_after"].any()
    return only_the_makespan_counts(network, listed) and begins_at_rest and not has_waits


def _is_a_flow_line(network: TaskNetwork, tasks: IntArray) -> bool:
    if (tasks == NO_TASK).any() or network.plant.cleaning_tables.any() or network.has_limits:
        return False
    durations = network.options["duration"][tasks]  # (stages, orders, units)
    longest, is_of_stage = durations.max(axis=2, keepdims=True), durations.any(axis=1)
    are_alike = (durations == longest * is_of_stage[:, None]).all() and not (longest % 1).any()
    return bool(
        are_alike
        and is_of_stage.sum(axis=0).max() == 1
        and is_of_stage.sum(axis=1).max() <= tasks.shape[1]
    )


def _backwards(rule: ListRule) -> ListRule:
    tables = np.zeros_like(rule.cleaning_tables)
    products = tables.shape[2]
    tables[:, :products] = rule.cleaning_tables[:, :products].transpose(0, 2, 1)
    tasks, durations = rule.tasks[::-1].copy(), rule.durations[::-1].copy()
    return rule._replace(
        tasks=tasks, durations=durations, cleaning_tables=tables, is_backwards=True
    )
