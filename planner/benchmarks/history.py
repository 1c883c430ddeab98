"""How well a history of past batches states a plant's risk, and how fast it is read."""

import argparse
import csv
import math
import os
import tempfile
import warnings
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import yaml
from generated import generated_document
from measuring import measured
from scipy import stats

import batchsched
from batchsched_planner.planning import result_of
from batchsched_planner.report.summary import summary

ROWS_AS_GOOD_AS_THE_TRUTH = 3000
TRUE_SCENARIOS = 1000


def lognormal(spread):
    scale = math.sqrt(math.log1p(spread**2))
    return lambda rng, shape: rng.lognormal(-(scale**2) / 2, scale, shape)


def two_humps(rng, shape):
    """One batch in five needs a correction, which makes it 80% longer."""
    return lognormal(0.08)(rng, shape) * np.where(rng.random(shape) < 0.2, 1.8, 1) / 1.16


def with_stops(rng, shape):
    """One batch in 25 stops, for 5 to 15 times as long as a batch takes."""
    stops = (rng.random(shape) < 0.04) * rng.uniform(5, 15, shape)
    return lognormal(0.15)(rng, shape) + stops


def fixed_plus_exponential(rng, shape):
    return 0.7 + rng.exponential(0.3, shape)


# Each draws ratios to batch_time. Then come its spread, if a plant can state it, and its off-spec.
TRUTHS = {
    "lognormal, 10%": (lognormal(0.1), 0.1, 0),
    "lognormal, 25%": (lognormal(0.25), 0.25, 0),
    "lognormal, 50%": (lognormal(0.5), 0.5, 0),
    "lognormal, 25%, 10% off spec": (lognormal(0.25), 0.25, 0.1),
    "two humps": (two_humps, None, 0),
    "fixed plus exponential": (fixed_plus_exponential, None, 0),
    "lognormal, 15%, 4% stops": (with_stops, None, 0),
}


def tablets(arguments):
    """Fit on the first half of each product's batches, rounded up, and test on the others."""
    by_product = defaultdict(list)
    with (arguments.folder / "batches.csv").open() as file:
        for row in sorted(csv.DictReader(file), key=lambda row: row["start"]):
            by_product[row["code"]].append(row)
    earlier = {code: rows[: (len(rows) + 1) // 2] for code, rows in by_product.items()}
    plant = batchsched.load_plant(
        {
            "units": [{"unit": "Press"}],
            "recipes": [{"product": code, "unit": "Press", "batch_size": 1} for code in earlier],
            "orders": [{"order": code, "product": code, "size": 1} for code in earlier],
            "history": [
                {"product": code, "start": row["start"], "end": row["end"]}
                for code, rows in earlier.items()
                for row in rows
            ],
        }
    )
    # With one batch to an order, these are the times that a forecast draws for each product.
    drawn = batchsched.draw_scenarios(plant, 20_000).durations(plant) * plant.time_step
    lows, highs = np.quantile(drawn, (0.1, 0.9), axis=0)
    sides = []
    for code, low, high in zip(earlier, lows, highs, strict=True):
        later = [float(row["elapsed_h"]) for row in by_product[code][len(earlier[code]) :]]
        sides += (own := [int(time > high) - int(time < low) for time in later])
        fit = plant.history.fits[code, "Press"]
        print(
            f"product {code}: {len(fit.times)} rows, stops {fit.past.times[fit.is_stop].round(1)}, "
            f"shape {fit.shape_from}, {low:.2f} to {high:.2f} h; "
            f"{own.count(0)} of {len(own)} inside, {own.count(-1)} below, {own.count(1)} above"
        )
    interval = stats.binomtest(sides.count(0), len(sides)).proportion_ci()
    print(
        f"{sides.count(0)} of {len(sides)} later batches in the 80% range, "
        f"{sides.count(0) / len(sides):.0%} ({interval.low:.0%} to {interval.high:.0%}); "
        f"{sides.count(-1)} below and {sides.count(1)} above"
    )


def with_history(document, truth, rows, rng):
    draw, _, off_spec = truth
    history = [
        {"product": recipe["product"], "unit": recipe["unit"], "time": time}
        | ({"off_spec": bool(rng.random() < off_spec)} if off_spec else {})
        for recipe in document["recipes"]
        for time in (recipe["batch_time"] * draw(rng, rows)).round(3).tolist()
    ]
    return batchsched.load_plant(document | {"history": history})


def with_the_truth(document, truth, rng):
    _, spread, off_spec = truth
    if spread is None:
        return with_history(document, truth, ROWS_AS_GOOD_AS_THE_TRUTH, rng)
    recipes = [
        recipe | {"batch_time_std": spread * recipe["batch_time"], "off_spec": off_spec}
        for recipe in document["recipes"]
    ]
    return batchsched.load_plant(document | {"recipes": recipes})


def true_scenarios(plant, truth, rng):
    """Drawn here, so that they share no code with the fit."""
    draw, _, off_spec = truth
    times = {}
    for order, unit in np.argwhere(plant.can_make):
        attempts = rng.geometric(1 - off_spec, (TRUE_SCENARIOS, plant.batches[order, unit]))
        ratios = sum(draw(rng, attempts.shape) * (attempts > n) for n in range(attempts.max()))
        mean = plant.batch_time[order, unit] * plant.time_step
        times[plant.orders[order], plant.units[unit]] = mean * ratios
    return batchsched.build_scenarios(plant, orders=times)


def one_plant(seed, truth, rows, seconds):
    """The share of true ends in the page's range, the same if the truth is known, and the costs."""
    rng = np.random.default_rng([seed, 1])
    document = generated_document(20, 3, seed)
    document["settings"] |= {"time_step": 0.05, "horizon": 5000}
    plants = with_history(document, truth, rows, rng), with_the_truth(document, truth, rng)
    scenarios = true_scenarios(plants[0], truth, rng)
    shares, costs = [], []
    # The third plan differs from the second only in its seed, which shows the search's own noise.
    for plant, search_seed in (plants[0], 0), (plants[1], 0), (plants[1], 1):
        planned = batchsched.plan(plant, seconds=seconds, seed=search_seed)
        low, high = np.array([*summary(result_of(planned), 0.2)["likely_end"].values()]).T
        outcome = batchsched.evaluate(plant, planned.schedule, scenarios)
        ends = (outcome.completion * plant.time_step).round(6)
        shares.append(((low <= ends) & (ends <= high)).mean())
        costs.append(outcome.mean)
    return *shares[:2], costs[0] / costs[1] - 1, costs[2] / costs[1] - 1


def generated(arguments):
    def with_interval(values, form):
        half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
        mean = np.mean(values)
        return f"{mean:{form}} ({mean - half:{form}} to {mean + half:{form}})"

    for number, (name, truth) in enumerate(TRUTHS.items()):
        if arguments.only not in name:
            continue
        first = arguments.first_seed + number * arguments.plants
        seeds = range(first, first + arguments.plants)
        results = [one_plant(seed, truth, arguments.rows, arguments.seconds) for seed in seeds]
        held, known, dearer, noise = np.array(results).T
        print(
            f"{name}: holds {with_interval(held, '.1%')}, by plant {held.min():.0%} to "
            f"{held.max():.0%}, with the truth {known.mean():.1%}; costs "
            f"{with_interval(dearer, '+.1%')}, median {np.median(dearer):+.1%}, worst "
            f"{dearer.max():+.1%}, within 3% on {(dearer <= 0.03).sum()} of {len(dearer)}; "
            f"another seed {with_interval(noise, '+.1%')}, within 3% on {(noise <= 0.03).sum()}",
            flush=True,
        )


def log_rows(document, count, form):
    """Ten years of batches, with three columns that are not needed. `form` spells the dates."""
    rng = np.random.default_rng(0)
    timing = ["start", "end"] if form else ["time"]
    yield ["batch", "product", "unit", *timing, "off_spec", "operator", "yield"]
    recipes = rng.choice(document["recipes"], count)
    # Each begins in working time: on a weekday, between 06:00 and 22:00.
    # No two begin in the same minute, since a repeated batch is refused.
    days, minutes = np.divmod(np.sort(rng.choice(520 * 5 * 960, count, replace=False)), 960)
    begins = (1440 * (days // 5 * 7 + days % 5) + 360 + minutes).tolist()
    ratios = lognormal(0.2)(rng, count).tolist()
    for number, (recipe, begin, ratio) in enumerate(zip(recipes, begins, ratios, strict=True)):
        times = [round(recipe["batch_time"] * ratio, 2)]
        if form:
            start = datetime(2017, 1, 2) + timedelta(minutes=begin)
            times = [f"{each:{form}}" for each in (start, start + timedelta(hours=times[0]))]
        extras = ["no" if number % 23 else "yes", f"Operator {number % 40}", 90 + number % 97 / 10]
        yield [f"B{number}", recipe["product"], recipe["unit"], *times, *extras]


def reading(arguments):
    """Whole `check` commands, on 360 recipes with shifts and summer time."""
    document = generated_document(200, 12)
    document["settings"] = {"start": "2027-01-04 06:00 Europe/Berlin"}
    document["shifts"] = [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}]
    document["columns"] = [{"table": "history", "column": "ignore", "header": "*"}]
    logs = {
        "time.xlsx": None,  # with a tenth of the rows
        "time.csv": None,
        "iso.csv": "%Y-%m-%d %H:%M:%S",
        "day_first.csv": "%d/%m/%Y %H:%M",
    }
    with tempfile.TemporaryDirectory() as folder:
        plant = Path(folder) / "plant.yaml"
        plant.write_text(yaml.safe_dump(document))
        for name, form in logs.items():
            path, count = Path(folder) / name, arguments.rows
            if path.suffix == ".csv":
                with path.open("w", newline="") as file:
                    csv.writer(file).writerows(log_rows(document, count, form))
            else:
                book, count = openpyxl.Workbook(write_only=True), count // 10
                sheet = book.create_sheet()
                for row in log_rows(document, count, form):
                    sheet.append(row)
                book.save(path)
            before = os.times()
            run = measured("check", plant, "--history", path)
            busy = sum(os.times()[2:4]) - sum(before[2:4])  # of child processes
            used = sum(fit["rows"] for fit in run.output["history"]["recipes"])
            size = path.stat().st_size / 1e6
            print(
                f"{name}, {size:.0f} MB, {used:,} of {count:,} rows used: {run}; "
                f"{busy:.1f} s on a processor",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(required=True)
    parsers = {run: parts.add_parser(run.__name__) for run in (tablets, generated, reading)}
    for run, part in parsers.items():
        part.set_defaults(run=run)
    parsers[tablets].add_argument("folder", type=Path, help="holds batches.csv")
    add = parsers[generated].add_argument
    add("--plants", type=int, default=20, help="for each truth")
    add("--rows", type=int, default=30, help="of history, for each recipe")
    add("--only", default="", help="the truths whose names hold this text")
    add("--first-seed", type=int, default=1000, help="those below 1000 are for trying things out")
    add("--seconds", type=float, default=0.5, help="for each search")
    parsers[reading].add_argument("--rows", type=int, default=1_000_000)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", batchsched.InputWarning)
    arguments.run(arguments)


if __name__ == "__main__":
    main()
