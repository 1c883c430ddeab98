"""Names each rule that a timed schedule breaks. It shares no logic with any scheduler."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN, SECONDS_PER
from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import listed
from batchsched.tool.engine.progress import Departed
from batchsched.tool.model.clock import as_text, in_time_unit, shown
from batchsched.tool.model.plant import ExtendedPlant


class _Before(NamedTuple):
    """The work that a unit did last."""

    name: str
    product: int
    end: float


def broken_rules(
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    places: Mapping[Campaign, str] | None = None,
    fixed: Sequence[Campaign] = (),
    departed: Sequence[Departed] = (),
) -> list[str]:
    """One message for each broken rule. `fixed` work has happened, so it is not judged.

    With progress, the plant is its `plant_left`.
    """
    whole = [campaign for campaign in fixed if campaign.order not in plant.rules.part_made]
    made = Counter(campaign.order for campaign in [*whole, *campaigns])
    found = []
    if missing := [
        name for order, name in enumerate(plant.orders[: plant.booked]) if not made[order]
    ]:
        found.append(f"The schedule lacks {listed(missing)}. Add a row for each order.")
    before: dict[int, _Before] = {}
    judged = set(campaigns)
    every: list[Campaign | Departed] = [*departed, *fixed, *campaigns]
    for work in sorted(every, key=lambda work: (work.start, work.end)):
        previous = before.get(work.unit)
        if isinstance(work, Departed):
            known = previous.product if previous else plant.last_product[work.unit]
            latest = _Before(work.name, known if work.product is None else work.product, work.end)
        else:
            latest = _Before(plant.orders[work.order], plant.product[work.order], work.end)
        if isinstance(work, Campaign) and work in judged:
            faults = _faults(plant, work, previous)
            if made[work.order] > 1:
                faults.append(f"is made {made[work.order]} times. Keep one.")
            place = f"{places[work]}: " if places else ""
            found += [f'{place}order "{latest.name}" {fault}' for fault in faults]
        if previous is None or work.end >= previous.end:
            before[work.unit] = latest
    return found


def _faults(plant: ExtendedPlant, campaign: Campaign, previous: _Before | None) -> list[str]:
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
        faults.append(late + (f', behind "{previous.name}".' if previous else "."))
    # A fixed start is also the release, unless it is lost and has been put off.
    if fixed is not None and not min(plant.release[order], fixed) <= start <= fixed + 2 * slack:
        moved = f"starts at {at(campaign.start)}, and not at its fixed start at {at(fixed)}"
        faults.append(moved + (f', behind "{previous.name}".' if previous else "."))
    elif start < plant.release[order]:
        faults.append(f"starts before its release at {at(plant.release[order])}.")
    if start < plant.unit_release[unit]:
        faults.append(f'starts before "{name}" is released at {at(plant.unit_release[unit])}.')
    if campaign.end - slack > plant.horizon and plant.horizon_is_given:
        faults.append(f"ends after the horizon at {at(plant.horizon)}.")

    last = previous.product if previous else plant.last_product[unit]
    free = previous.end if previous else 0
    cleaning = plant.cleaning(unit)[last, plant.product[order]]
    after = f'"{previous.name if previous else plant.products[last]}" on "{name}"'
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
