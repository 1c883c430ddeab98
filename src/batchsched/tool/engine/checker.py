"""Names each rule that a timed schedule breaks. It shares no logic with any scheduler."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from batchsched.plant import FORBIDDEN, SECONDS_PER
from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import listed
from batchsched.tool.model.clock import as_text, in_time_unit, shown
from batchsched.tool.model.plant import ExtendedPlant


def broken_rules(
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    places: Mapping[Campaign, str] | None = None,
    fixed: Sequence[Campaign] = (),
) -> list[str]:
    """One message for each broken rule. `fixed` work has happened, so it is not judged."""
    made = Counter(campaign.order for campaign in [*fixed, *campaigns])
    found = []
    if missing := [
        name for order, name in enumerate(plant.orders[: plant.booked]) if not made[order]
    ]:
        found.append(f"The schedule lacks {listed(missing)}. Add a row for each order.")
    before: dict[int, Campaign] = {}
    judged = set(campaigns)
    for campaign in sorted([*fixed, *campaigns], key=lambda c: (c.start, c.end)):
        previous = before.get(campaign.unit)
        if campaign in judged:
            faults = _faults(plant, campaign, previous)
            if made[campaign.order] > 1:
                faults.append(f"is made {made[campaign.order]} times. Keep one.")
            place = f"{places[campaign]}: " if places else ""
            found += [f'{place}order "{plant.orders[campaign.order]}" {f}' for f in faults]
        if previous is None or campaign.end >= previous.end:
            before[campaign.unit] = campaign
    return found


def _faults(plant: ExtendedPlant, campaign: Campaign, previous: Campaign | None) -> list[str]:
    order, unit, name = campaign.order, campaign.unit, plant.units[campaign.unit]
    # Dates are written to the second.
    slack = min(1e-3, 1 / (plant.time_step * SECONDS_PER[plant.time_unit])) + 1e-9
    start, faults = campaign.start + slack, []

    def at(steps: float) -> str:
        return as_text(shown(plant, steps))

    def lasting(steps: float) -> str:
        return f"{in_time_unit(plant, steps):.6g} {plant.time_unit}"

    batches = plant.batches[order, unit]
    shortest = plant.setup[order, unit] + batches * plant.batch_time_min[order, unit]
    given = _working_time(plant, unit, campaign.start, campaign.end)
    if batches == 0:
        faults.append(f'is on "{name}", which has no recipe for it or is not its unit. Move it.')
    elif given + 2 * slack < shortest:
        needs = f"needs at least {lasting(shortest)}"
        faults.append(f'gets {lasting(given)} on "{name}", and {needs}.')
    elif _whole_batches(plant, campaign, slack) < batches:
        faults.append(f'has a batch that does not fit before a break on "{name}".')
    if not _working_time(plant, unit, start, start + slack):
        faults.append(f'starts during a break on "{name}".')
    fixed, deadline = plant.rules.fixed_starts.get(order), plant.rules.deadlines.get(order)
    if deadline is not None and campaign.end - slack > deadline:
        late = f'ends at {at(campaign.end)} on "{name}", after its deadline at {at(deadline)}'
        faults.append(late + (f', behind "{plant.orders[previous.order]}".' if previous else "."))
    if fixed is not None and abs(campaign.start - fixed) > slack:
        moved = f"starts at {at(campaign.start)}, and not at its fixed start at {at(fixed)}"
        faults.append(moved + (f', behind "{plant.orders[previous.order]}".' if previous else "."))
    elif start < plant.release[order]:
        faults.append(f"starts before its release at {at(plant.release[order])}.")
    if start < plant.unit_release[unit]:
        faults.append(f'starts before "{name}" is released at {at(plant.unit_release[unit])}.')
    if campaign.end - slack > plant.horizon and plant.horizon_is_given:
        faults.append(f"ends after the horizon at {at(plant.horizon)}.")

    last = plant.product[previous.order] if previous else plant.last_product[unit]
    free = previous.end if previous else 0
    cleaning = plant.cleaning(unit)[last, plant.product[order]]
    after = f'"{plant.orders[previous.order] if previous else plant.products[last]}" on "{name}"'
    if cleaning == FORBIDDEN:
        pair = f'"{plant.products[last]}" to "{plant.products[plant.product[order]]}"'
        faults.append(f"follows {after}, but {pair} is forbidden.")
    if previous and start < free:
        faults.append(f"overlaps {after}, which ends at {at(free)}.")
    elif cleaning > 0 and _working_time(plant, unit, free, start) < cleaning:
        ends = "" if unit in plant.rules.calendars else f" at {at(free + cleaning)}"
        faults.append(f"starts before the cleaning after {after} ends{ends}.")
    return faults


def _stretches(plant: ExtendedPlant, unit: int, start: float, end: float) -> FloatArray:
    """The unit's windows, cut to these two times."""
    windows = plant.rules.calendar(unit).windows(end)
    return windows[(windows[:, 1] > start) & (windows[:, 0] < end)].clip(start, end)


def _working_time(plant: ExtendedPlant, unit: int, start: float, end: float) -> float:
    if unit not in plant.rules.calendars:
        return end - start
    return float(np.diff(_stretches(plant, unit, start, end)).sum())


def _whole_batches(plant: ExtendedPlant, campaign: Campaign, slack: float) -> float:
    """How many of the shortest batches have room after the setup, with none across a break."""
    order, unit = campaign.order, campaign.unit
    if unit not in plant.rules.calendars or not plant.rules.unbroken[order, unit]:
        return np.inf
    lengths = np.diff(_stretches(plant, unit, campaign.start, campaign.end)).ravel()
    after_setup = np.minimum(lengths, (lengths.cumsum() - plant.setup[order, unit]).clip(0))
    return float(((after_setup + 2 * slack) // plant.batch_time_min[order, unit]).sum())
