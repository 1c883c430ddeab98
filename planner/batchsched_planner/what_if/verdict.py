"""Whether a change pays, in words."""

from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.model.deadline_margins import misses_allowed
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.differences import Difference, on_late_orders

CLEARLY_RISKIER = 0.01  # about two standard errors of a share of 5%, in 2,000 scenarios


def verdict(
    name: str,
    changed: ExtendedEvaluation,
    first: ExtendedEvaluation,
    difference: Difference,
    beta: float,
) -> str:
    """`difference` is in the mean cost of the worst share `beta` of the scenarios."""
    mean, low, high = difference
    unit, sign = changed.plant.time_unit, difference.sign
    is_exact = not (changed.plant.uncertain or first.plant.uncertain)
    # Work left undone looks cheap, so there is no verdict if the cheaper one fails more often.
    more_failures = int(first.finished.sum() - changed.finished.sum())
    if more_failures and mean * more_failures <= 0:
        undone, before = (int((~each.finished).sum()) for each in (changed, first))
        where = f"{counted(undone, 'scenario')} against {before:,}"
        if is_exact:
            where = "it" if undone else "the first plant"
        return (
            f"{name} cannot be judged: an order is unfinished at the horizon in {where}, "
            "and the cost does not show all of that. Lengthen or remove the horizon."
        )
    measure = "on average" if beta == 1 else f"in the worst {beta * 100:g}% of the scenarios"

    def amount(size: float, least: float, most: float, spec: str = ",.2f") -> str:
        interval = f" {measure} (95% interval {least:{spec}} to {most:{spec}})"
        return f"{size:{spec}} {unit}{'' if is_exact else interval}"

    danger = _on_deadlines(changed, first)
    if sign < 0:
        opening = f"{'' if danger else 'pays: it '}saves {amount(-mean, -high, -low)}"
    elif sign > 0:
        opening = f"does not pay: it adds {amount(mean, low, high)} to the cost"
    elif low == high == 0:
        opening = "makes no difference to the cost"
    else:
        opening = f"shows no clear gain: the cost changes by {amount(mean, low, high, '+,.2f')}"
    late_orders = on_late_orders(changed, first, sign)
    return f"{name} {opening}{late_orders}{danger}{_on_orders(changed, first)}"


def _on_deadlines(changed: ExtendedEvaluation, first: ExtendedEvaluation) -> str:
    """The cost does not show a deadline that the change puts at more risk than is allowed."""
    now, before = changed.chance_past_deadline, first.chance_past_deadline
    allowed = misses_allowed(changed.plant)
    rises = {order: now[order] - max(before.get(order, 0.0), allowed) for order in now}
    if max(rises.values(), default=0.0) <= CLEARLY_RISKIER:
        return ""
    order = max(rises, key=rises.__getitem__)
    against = f" against {before[order]:.1%}" if order in before else ""
    return (
        f' But the deadline of "{order}" is missed with a chance of {now[order]:.1%}{against}, '
        f"where {allowed:.1%} is allowed."
    )


def _on_orders(changed: ExtendedEvaluation, first: ExtendedEvaluation) -> str:
    more = len(changed.plant.order_book) - len(first.plant.order_book)
    if not more:
        return ""
    orders = f"{counted(abs(more), 'order')} {'more' if more > 0 else 'fewer'}"
    return f" It makes {orders}, and the cost leaves out what an order earns."
