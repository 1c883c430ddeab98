"""The score of a waiting order on a free unit: a weighted sum of features without dimension."""

import numpy as np

from batchsched.dispatch.features import ATCS, SCORE
from batchsched.dispatch.layout import NEXT, NOBODY, RIVALS, Model, State
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import index, inlined, inner
from batchsched.timing.campaigns import Facts, cleaning_of
from batchsched.timing.compiled import worked

_PASS = len(SCORE)


@inlined
def _up_to(value: float, scale: float) -> float:
    """From 0 to 1, and half way at `scale`."""
    return value / (value + scale)


@inlined
def _elsewhere(
    facts: Facts, model: Model, state: State, order: int, unit: int
) -> tuple[float, float]:
    """On its fastest other units: the order's soonest end, and its least time at their loads."""
    soonest, cheapest, release = np.inf, np.inf, facts.release[order]
    for at in range(RIVALS):
        other = model.kinds[order].rivals[at]
        if other < 0 or other == unit:
            continue
        rival, time = state.units[index(other)], model.pairs[index(other), order].time
        cleaning = cleaning_of(facts, index(other), rival.last_product, order)
        end = max(rival.ready + (cleaning if cleaning >= 0 else model.typical), release) + time
        soonest = min(soonest, end + rival.pause * (end > rival.closes))
        cheapest = min(cheapest, time * rival.pressure)
    return soonest, cheapest


@inner
def best_order(
    facts: Facts, model: Model, state: State, w: FloatArray, unit: int, now: float, may_pass: bool
) -> tuple[int, float]:
    """Among the open orders that the unit may take, or NOBODY."""
    me, totals, rows = state.units[unit], state.totals[0], facts.window_rows
    windows, per = facts.windows[rows[unit, 0] : rows[unit, 1]], 1 / model.typical
    now_worked, tight = worked(windows, now), totals.tightness
    idled = now_worked - worked(windows, me.last_end)  # cleaning runs while a unit idles
    first, due_worked = (
        state.chains[NEXT, len(facts.product) + unit],
        state.due_worked[model.calendar[unit]],
    )
    few_left, plain = model.makespan_weight * (1 - _up_to(totals.backlog, 2.0)), len(w) < _PASS
    best, highest = NOBODY, -np.inf
    for at in range(totals.open):
        order = index(state.open[at])
        pair, kind, seen = model.pairs[unit, order], model.kinds[order], state.orders[order]
        if (
            pair.time == 0
            or seen.claimed == totals.turn
            or state.barred[unit, order] == totals.turn
        ):
            continue
        steps = cleaning_of(facts, unit, me.last_product, order)
        if steps < 0 or model.is_booked[order] and state.open[at] != first:
            continue
        left = max(steps - min(idled, now - seen.arrival), 0.0)
        lead = max(left, facts.release[order] - now)
        cleaning, wait, time = left * per, (lead - left) * per, pair.time * per
        slack = max(due_worked[order] - now_worked - lead - pair.time, 0.0) * per
        score = w[0] * kind.log_weight + w[1] * pair.log_time + w[2] * slack + w[3] * cleaning
        score += w[4] * wait + w[5] * pair.log_slowness

        if not plain:
            end, lost = now + lead + pair.time, 0.0
            if end > me.closes:
                recipe, room = facts.recipes[order, unit], max(me.closes - now - lead, 0.0)
                lost = max(room - recipe[2], 0.0) % recipe[3] if recipe[3] else 0.0
                end += me.pause + lost
            soonest, cheapest = _elsewhere(facts, model, state, order, unit)
            regret = min(max((end - soonest) * per, -3.0), 3.0)
            saved = (max(soonest - seen.due, 0.0) - max(end - seen.due, 0.0)) * per
            saved = min(max(saved, -2.0), 2.0) * min(kind.weight, 3.0)
            dearer = min(max((pair.time * me.pressure - cheapest) * per, -1.0), 2.0)
            longer = model.makespan_weight * min(max(end - totals.makespan, 0.0) * per, 2.0)
            near, far, cleans = _up_to(slack, 1.0), _up_to(slack, 5.0), steps > 0
            score += w[6] * near + w[7] * far + w[8] * _up_to(slack, totals.backlog + 0.1)
            score += (1 - near) * (w[9] * kind.log_weight + w[10] * pair.log_time)
            score += w[11] * _up_to(cleaning, time) + w[12] * cleans
            score += w[13] * kind.hard_to_reach + w[14] * kind.hard_to_leave
            score += w[15] * cleans * _up_to(state.alike[facts.product[order]] - 1, 2.0)
            score += w[16] * kind.scarcity + w[17] * max(regret, 0.0) + w[18] * max(-regret, 0.0)
            score += w[19] * saved + w[20] * max(dearer, 0.0) + w[21] * max(-dearer, 0.0)
            score += w[22] * lost * per + w[23] * longer + w[24] * few_left * time
            score += tight * (w[25] * cleaning + w[26] * pair.log_slowness + w[27] * wait)
            score += w[28] * model.cleaning_weight * steps * per

            has_rival = (pair.log_slowness > 0 or regret > 0) and not model.is_booked[order]
            if score > highest and may_pass and has_rival:
                v = w[_PASS:]
                passing = (
                    v[0] + v[1] * pair.log_slowness + v[2] * regret + v[3] * saved + v[4] * far
                )
                if passing + v[5] * cleaning + v[6] * dearer + v[7] * tight + v[8] * longer > 0:
                    continue
        elif score > highest and may_pass and not model.is_booked[order]:
            end = now + lead + pair.time
            end += me.pause * (end > me.closes)
            sooner = (end - _elsewhere(facts, model, state, order, unit)[0]) * per
            regret = min(max(sooner, -3.0), 3.0)
            passing = w[ATCS] + w[ATCS + 1] * pair.log_slowness + w[ATCS + 2] * regret
            if passing > 0 and (pair.log_slowness > 0 or regret > 0):
                continue
        if score > highest:
            best, highest = state.open[at], score
    return best, highest
