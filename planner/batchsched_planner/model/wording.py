"""Quantities, lengths of time and counts, as a planner would say them."""

from typing import Protocol

from batchsched.plant import SECONDS_PER, Plant

_SMALLER_UNIT = {"t": "kg", "tonne": "kg", "tonnes": "kg", "m3": "l", "m³": "l"}  # a thousandth


class HasSizeUnit(Protocol):
    @property
    def size_unit(self) -> str: ...


def quantity_text(plant: HasSizeUnit, size: float) -> str:
    """With its unit, if the plant's file names one. Less than a tonne is given in kilograms."""
    unit = plant.size_unit
    if size < 1 and unit in _SMALLER_UNIT:
        size, unit = size * 1000, _SMALLER_UNIT[unit]
    return f"{size:,.10g} {unit}".strip()


def length_text(plant: Plant, steps: float) -> str:
    """Such as "20 min" or "1 h 30 min". Days are used only if they are the plant's time unit."""
    seconds = round(steps * plant.time_step * SECONDS_PER[plant.time_unit])
    units = [("h", 3600), ("min", 60), ("s", 1)]
    if SECONDS_PER[plant.time_unit] >= SECONDS_PER["days"]:
        units.insert(0, ("d", SECONDS_PER["days"]))
    parts = []
    for name, length in units:
        count, seconds = divmod(seconds, length)
        if count:
            parts.append(f"{count:,} {name}")
    return " ".join(parts) or "0 min"


def counted(count: float, noun: str, plural: str = "") -> str:
    """Such as "1 order" or "1,200 orders"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
