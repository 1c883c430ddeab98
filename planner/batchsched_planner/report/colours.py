"""A colour for each product."""

from colorsys import hsv_to_rgb

import numpy as np

from batchsched_planner.model.plant import ExtendedPlant

# Paul Tol's "light" scheme: safe for the colour-blind, and made to carry black labels.
COLOURS = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00"]


def colours_of(plant: ExtendedPlant) -> dict[int, str]:
    """One for each product that is ordered, and no two alike. The labels say the same in grey."""
    used = np.unique(plant.product).tolist()
    if len(used) <= len(COLOURS):
        return dict(zip(used, COLOURS, strict=False))
    shades = [(0.62, 0.92), (0.25, 1.0), (0.42, 0.76)]  # Neighbouring hues differ in shade too.
    colours = {}
    for position, product in enumerate(used):
        hue = position / len(used)
        saturation, value = shades[position % len(shades)]
        rgb = hsv_to_rgb(hue, saturation, value)
        colours[product] = "#" + bytes(round(255 * part) for part in rgb).hex()
    return colours
