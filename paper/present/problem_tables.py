"""Table 1 and the appendix tables, from the plants as the code reads them."""

import numpy as np
import pandas as pd

from batchsched.instances.experiments import D_CASES, FACTORS, experiment_plant
from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import BoolArray, FloatArray
from paper.study.errata import PRINTED_SIZES


def experiments() -> pd.DataFrame:
    rows = []
    for name in [*FACTORS, *(name for _, name in D_CASES)]:
        batch_times, due_dates, releases = ("yes" if on else "no" for on in FACTORS[f"E{name[1]}"])
        rows.append(
            {
                "experiment": name,
                "objective": "mean" if name in FACTORS else "CVaR",
                "instances": "1, 2" if name in FACTORS else "1",
                "uncertain batch times": batch_times,
                "uncertain due dates": due_dates,
                "release times": releases,
                "batch times (paper)": due_dates,
                "due dates (paper)": batch_times,
            }
        )
    return pd.DataFrame(rows)


def notation() -> pd.DataFrame:
    rows = [
        (r"$i = 1, \dots, N$", "orders", "Plant.orders"),
        (r"$l = 1, \dots, n_u$", "units", "Plant.units"),
        ("$L_i$", "units that can make order i", "Plant.can_make"),
        (r"$\mathrm{SU}_{il}$", "orders that may follow order i on unit l", "Plant.cleaning"),
        ("$M_l$", "what unit l made last", "Observation.last_product"),
        ("$O_l$", "what unit l is making", "Observation.running"),
        ("$T_f$", "complete orders", "Observation.completion"),
        (r"$\tau_i$", "due date", "Plant.due"),
        ("$B_{il}$", "batch size", "Plant.batch_size"),
        (r"$\mathrm{NB}_{il}$", "batches in a campaign", "Plant.batches"),
        (r"$\mathrm{PT}_{il}$", "nominal batch time", "Plant.batch_time"),
        (r"$\mathrm{PL}_{inl}$", "true time of batch n", "Scenarios.batch_times"),
        (r"$\mathrm{RTT}_i$", "release of an order", "Plant.release"),
        (r"$\mathrm{RTU}_l$", "release of a unit", "Plant.unit_release"),
        (r"$\mathrm{TCL}_{mil}$", "cleaning between orders m and i", "Plant.cleaning"),
        ("$W_{ilt}$", "a campaign starts at step t", "Campaign.start"),
        ("$I_{it}$", "inventory", "Observation.inventory"),
        ("$w_{lt}$", "the control last given to unit l", "Observation.previous_control"),
        (r"$\delta_{lt}$", "steps until unit l is expected to be free", "Observation.state"),
        (r"$\rho_{it}$", "steps until order i is due", "Observation.state"),
        (r"$\Delta t$", "length of a step", "Plant.time_step"),
        ("$Z$", "return: minus makespan and tardiness, in steps", "Evaluation.returns"),
    ]
    return pd.DataFrame(rows, columns=["symbol", "meaning", "in the code"])


def _grid(values: FloatArray, shown: BoolArray, columns: tuple[str, ...]) -> pd.DataFrame:
    table = pd.DataFrame(np.where(shown, np.char.mod("%g", values), ""), columns=list(columns))
    table.insert(0, "order", experiment_plant(2).orders)
    return table


def plant_data() -> dict[str, pd.DataFrame]:
    plant, small = experiment_plant(2), experiment_plant(1)
    days, cleaning = plant.time_step, plant.cleaning(0)[np.ix_(plant.product, plant.product)]
    allowed = (cleaning != FORBIDDEN) & ~np.eye(len(cleaning), dtype=bool)
    sizes = _grid(plant.batch_size, plant.can_make, plant.units)
    sizes.loc[len(sizes)] = ["release", *np.char.mod("%g", plant.unit_release * days)]
    successors = [", ".join(np.array(plant.orders)[row]) for row in allowed]

    small_size = np.pad(small.size, (0, len(plant.size) - len(small.size)))
    printed = [PRINTED_SIZES.get(*pair) for pair in zip(plant.orders, plant.size, strict=True)]
    facts = np.column_stack(
        [small_size, plant.size, printed, plant.due * days, plant.release * days]
    )
    names = ("size in instance 1", "size in instance 2", "size (paper)", "due", "release")
    return {
        "table_c1": sizes,
        "table_c2": _grid(plant.batch_time * days, plant.can_make, plant.units),
        "table_c3": pd.DataFrame({"order": plant.orders, "successors": successors}),
        "table_c4": _grid(cleaning * days, allowed, plant.orders),
        "table_c5": _grid(facts, (facts > 0) | (np.arange(5) > 0), names),
    }
