"""The paper's instance 1, with units that differ in risk. These plants were fixed before training.

They were chosen by reasoning on the paper's optimum, in which U1 makes T1 and T6, and U4 makes T5
and T8. Both have little time to spare. U2 could relieve either, but would then end late itself:
that costs about 6 days for T5, and 15 for T6. So U2 is left steady, and the risk on U1 or U4 is
set to cost less than that on average, and more in a bad month.

The rest is the paper's E4. Due dates are certain there, so all risk comes from the units.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from batchsched.tool.loading import load_plant
from batchsched.tool.plant import Plant

SKEW = 1.0  # the standard deviation of a skewed unit's batch times, over their mean
OFF_SPEC = 0.15  # the chance that a batch fails, on a unit that makes bad batches


class RiskyUnits(NamedTuple):
    skewed: str | None = None  # Its times are lognormal, and keep the paper's mean.
    off_spec: str | None = None  # It makes a failed batch again, so its mean rises too.


PLANTS = {
    "skew": RiskyUnits(skewed="U4"),
    "off-spec": RiskyUnits(off_spec="U4"),
    "both": RiskyUnits(skewed="U1", off_spec="U4"),
}


@cache
def risky_plant(name: str) -> Plant:
    tables = yaml.safe_load((files("batchsched.instances") / "instance1.yaml").read_text("utf-8"))
    del tables["settings"]["due_date_noise"], tables["settings"]["due_date_notice"]
    for recipe in tables["recipes"]:
        if recipe["unit"] == PLANTS[name].skewed:
            recipe["batch_time_std"] = SKEW * recipe["batch_time"]
        if recipe["unit"] == PLANTS[name].off_spec:
            recipe["off_spec"] = OFF_SPEC
    return load_plant(tables)
