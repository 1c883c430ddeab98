"""Plants of several stages: four public families, and generated instances of the same kinds.

The readers and the generators return plant documents, which `load_plant` takes. Tune the planner on
the generated ones, so that the public ones stay a fair test.
"""

import csv
from pathlib import Path

import numpy as np


def read_document(path):
    return READERS[Path(path).parent.name](Path(path))


def generated_document(family, seed=0, **size):
    """Without a size, the seed also picks one of the family's usual sizes."""
    return GENERATORS[family](np.random.default_rng(seed), **size)


def _read_pan_ruiz(path):
    jobs, stages, *numbers = map(int, path.read_text().split())
    return _flow_shop(numbers[:stages], np.reshape(numbers[stages:], (jobs, stages)))


def _read_carlier_neron(path):
    jobs, stages, *numbers = map(int, path.read_text().split())
    return _flow_shop(numbers[:stages], np.reshape(numbers[stages:], (stages, jobs)).T)


def _read_brandimarte(path):
    head, rest = path.read_text().strip().split("\n", 1)
    numbers = map(int, rest.split())

    def stage():
        return {f"M{next(numbers)}": next(numbers) for _ in range(next(numbers))}

    jobs = int(head.split()[0])
    return _document([[stage() for _ in range(next(numbers))] for _ in range(jobs)])


def _read_kopanos(path):
    def grid(name):
        with (path.parent / name).open(encoding="utf-8-sig", newline="") as file:
            header, *rows = (row for row in csv.reader(file) if row)
        return {row[0]: dict(zip(header[1:], map(float, row[1:]), strict=True)) for row in rows}

    times, serves = grid("ProcessTimes.csv"), grid("StageMachineMap.csv")
    stages = list(next(iter(serves.values())))
    routes = [
        [{unit: t for unit, t in row.items() if t and serves[unit][stage]} for stage in stages]
        for row in times.values()
    ]
    grids = [grid(f"ChangeoverTimes_{stage}.csv") for stage in stages]
    cleaning = [[[each[before][after] for after in times] for before in times] for each in grids]
    return _document(routes, cleaning, time_step=0.01)


def _generate_pan_ruiz(rng, jobs=None, stages=None, units=None):
    # As in Pan, Ruiz and Alfaro-Fernández (2017): times are uniform from 1 to 99, and every stage
    # has the same number of identical units.
    jobs, stages = jobs or rng.choice([50, 100, 150, 200]), stages or rng.choice([5, 10])
    return _flow_shop([units or rng.choice([3, 5])] * stages, rng.integers(1, 100, (jobs, stages)))


def _generate_carlier_neron(rng, jobs=None):
    # As in Carlier and Néron (2000): five stages of three units, where the first or the middle one
    # may have fewer. Times are uniform from 3 to 20.
    layouts = [[3, 3, 1, 3, 3], [1, 3, 3, 3, 3], [3, 3, 2, 3, 3], [3, 3, 3, 3, 3]]
    jobs = jobs or rng.choice([10, 15])
    return _flow_shop(rng.choice(layouts), rng.integers(3, 21, (jobs, 5)))


def _generate_brandimarte(rng, jobs=None):
    # As in Brandimarte (1993), everything is uniform between limits. These are near those of mk01,
    # mk02, mk04, mk06, mk07, mk09 and mk10: jobs, units, a job's fewest and most stages, a stage's
    # most units, and the shortest and longest time.
    sizes = [
        (10, 6, 5, 7, 3, 1, 7),
        (10, 6, 5, 7, 6, 1, 7),
        (15, 8, 3, 10, 3, 1, 10),
        (10, 10, 15, 15, 5, 1, 10),
        (20, 5, 5, 5, 5, 1, 20),
        (20, 10, 10, 15, 5, 5, 20),
        (20, 15, 10, 15, 5, 5, 20),
    ]
    usual_jobs, units, fewest, most, choices, shortest, longest = rng.choice(sizes)

    def stage():
        chosen = rng.permutation(units)[: rng.integers(1, choices + 1)]
        return {f"M{unit + 1}": int(rng.integers(shortest, longest + 1)) for unit in chosen}

    lengths = rng.integers(fewest, most + 1, jobs or usual_jobs)
    return _document([[stage() for _ in range(length)] for length in lengths])


def _generate_kopanos(rng, jobs=30):
    # Kopanos, Méndez and Puigjaner (2010) give one real plant, and no distribution. This imitates
    # it: 17 units in 6 stages, of which most products skip the third. Stages 4 to 6 each have one
    # fast unit, and cleaning that takes about as long as a batch.
    routes = []
    for _ in range(jobs):
        slow, coating = rng.uniform(0.2, 2.8), rng.choice([0.38, 0.76, 1.13])
        third = rng.random() < 0.37
        fourth = {"M9": slow, "M10": slow, "M11": 0.29 * slow}
        allowed = [["M11"], ["M10"], ["M9", "M10"], ["M10", "M11"], list(fourth)]
        route = [
            {"M1": 0.9, "M2": 0.9},
            {"M3": 1.3, "M4": 1.3} | ({"M5": 2.1} if third else {}),
            {"M6": 1.65, "M7": 2.0, "M8": 2.0} if third else {},
            {unit: fourth[unit] for unit in allowed[rng.choice(5, p=[0.4, 0.15, 0.15, 0.2, 0.1])]},
            {"M12": 0.6 * coating, "M13": coating, "M14": coating},
            {"M15": slow, "M16": slow, "M17": 0.29 * slow},
        ]
        routes.append([{unit: round(float(t), 2) for unit, t in each.items()} for each in route])
    family = rng.integers(3, size=jobs)
    alike, everywhere = family[:, None] == family, np.ones((jobs, jobs))
    packing = np.triu(np.minimum(rng.uniform(0.6, 2.3, (jobs, jobs)), 1.8).round(2), 1)
    by_family = [np.where(alike, short, 1.8) for short in (1.35, 0.9, 0.9)]
    cleaning = [0 * everywhere, 0.45 * everywhere, *by_family, packing + packing.T]
    return _document(routes, cleaning, time_step=0.01)


def _flow_shop(units, times):
    """units is the count of identical units at each stage, and times is [job, stage]."""
    names = [[f"S{stage + 1}U{n + 1}" for n in range(count)] for stage, count in enumerate(units)]
    return _document(
        [[dict.fromkeys(*each) for each in zip(names, row, strict=True)] for row in times.tolist()]
    )


def _document(routes, cleaning=(), time_step=1):
    """routes[job][stage] is the time by unit, and cleaning is [stage][job before][job after]."""
    recipes = [
        (job, stage, unit, time)
        for job, route in enumerate(routes)
        for stage, choices in enumerate(route)
        for unit, time in choices.items()
    ]
    units = sorted({unit for _, _, unit, _ in recipes}, key=lambda name: (len(name), name))
    return {
        "settings": {"time_step": time_step, "unlisted_cleaning": 0},
        "units": [{"unit": unit} for unit in units],
        "recipes": [
            {"product": f"P{job}", "stage": stage + 1, "unit": unit}
            | {"batch_size": 1, "batch_time": time}
            for job, stage, unit, time in recipes
        ],
        "orders": [{"order": f"J{n}", "product": f"P{n}", "size": 1} for n in range(len(routes))],
        "cleaning": [
            {"unit": unit, "from": f"P{before}", "to": f"P{after}", "time": float(time)}
            for before, stage, unit, _ in (recipes if cleaning else ())
            for after, time in enumerate(cleaning[stage][before])
            if time and before != after and unit in routes[after][stage]
        ],
    }


READERS = {
    "pan_ruiz": _read_pan_ruiz,
    "carlier_neron": _read_carlier_neron,
    "brandimarte": _read_brandimarte,
    "kopanos": _read_kopanos,
}
GENERATORS = {
    "pan_ruiz": _generate_pan_ruiz,
    "carlier_neron": _generate_carlier_neron,
    "brandimarte": _generate_brandimarte,
    "kopanos": _generate_kopanos,
}
