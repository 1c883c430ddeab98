"""A colour for each product."""

from colorsys import hsv_to_rgb

# Paul Tol's "light" scheme: safe for the colour-blind, and made to carry black labels.
COLOURS = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33"]
SHADES = [(0.62, 0.92), (0.25, 1.0), (0.42, 0.76)]  # saturation and value, for further products
GOLDEN_TURN = 0.381966  # of the colour wheel, which leaves each new hue far from the last ones


def colour_of(product: int) -> str:
    """By its place among all recipes, so that the day's orders do not change it."""
    if product < len(COLOURS):
        return COLOURS[product]
    rgb = hsv_to_rgb(product * GOLDEN_TURN % 1, *SHADES[product % len(SHADES)])
    return "#" + bytes(round(255 * part) for part in rgb).hex()
