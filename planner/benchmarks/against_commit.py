"""This checkout's commands against another's, in turn and in the same environment."""

import argparse
import os
import tempfile
from itertools import pairwise
from pathlib import Path

import yaml
from generated import generated_document
from measuring import measured

from batchsched_planner.benchmark.generated_plants import TEST, document_of


def mean_cost(output):
    return (output.get("cost") or output["results"][0])["mean"]


def compare(title, sides, *arguments):
    theirs, ours = (measured(*arguments, **side) for side in sides)
    print(
        f"{title}: {ours} against {theirs}; time {ours.seconds / theirs.seconds:.2f}, "
        f"memory {ours.megabytes / theirs.megabytes:.2f}; "
        f"mean cost {mean_cost(ours.output):.1f} against {mean_cost(theirs.output):.1f}",
        flush=True,
    )
    return ours.output, theirs.output


def needless_cleaning(sides, path):
    """With time to spare, many schedules cost the same."""
    document = generated_document(500, 6)
    document["settings"]["makespan_weight"] = 0
    for order in document["orders"]:
        order["due"] *= 2
    path.write_text(yaml.safe_dump(document))
    product = {order["order"]: order["product"] for order in document["orders"]}
    for output in compare("500 orders with time to spare", sides, "plan", path):
        rows = sorted(output["schedule"], key=lambda row: (row["unit"], row["start"]))
        pairs = [(a["order"], b["order"]) for a, b in pairwise(rows) if a["unit"] == b["unit"]]
        print(f"  {sum(product[a] != product[b] for a, b in pairs)} changes of product")


def disrupted(sides, folder):
    """With shifts, breakdowns and new orders."""
    path = folder / "disrupted.yaml"
    path.write_text(yaml.safe_dump(document_of(TEST[2])))
    compare("First plan with disruptions", sides, "plan", path)
    for name, count in [("learned", 500), ("lookahead", 100), ("replan", 100), ("edd", 100)]:
        compare(f"First evaluate {name}", sides, "evaluate", path, name, "--scenarios", "2")
        compare(f"evaluate {name}", sides, "evaluate", path, name, "--scenarios", str(count))
    for name in ("atcs", "hedged"):
        compare(f"evaluate {name}", sides, "evaluate", path, name, "--scenarios", "50")
    options = "--policy", "priority", "--out", folder / "p.json"
    compare("train a priority policy", sides, "train", path, *options)
    path.write_text(yaml.safe_dump(document_of(TEST[-1])))
    compare("evaluate learned, 1,000 orders", sides, "evaluate", path, "learned")


def import_path(checkout):
    """An old checkout has no planner/, since its planner is a part of src/."""
    return os.pathsep.join(str(checkout.resolve() / folder) for folder in ("src", "planner"))


def uncompiled(other, cache):
    """The environment of each side: the other checkout, and then this one."""
    return [
        {"PYTHONPATH": import_path(checkout), "NUMBA_CACHE_DIR": f"{cache}{number}"}
        for number, checkout in enumerate([other, Path(__file__).resolve().parents[2]])
    ]


def planning_alone(other, folder, repeats):
    """Once compiled. Of each side's runs the fastest counts, since other work only adds time."""
    sides, path = uncompiled(other, folder / "plan"), folder / "plant.yaml"
    for title, document in [
        ("60 orders, uncertain", generated_document(60, 6, uncertain=True)),
        ("200 orders, certain", generated_document(200, 12)),
        ("40 orders, disrupted", document_of(TEST[2])),
        ("1,000 orders, uncertain", generated_document(1000, 30, uncertain=True)),
    ]:
        path.write_text(yaml.safe_dump(document))
        for side in sides:
            measured("plan", path, "--seconds", "0.2", **side)  # compiles
        rounds = [[measured("plan", path, **side) for side in sides] for _ in range(repeats)]
        theirs, ours = (
            min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)
        )
        same = all(ours.output[key] == theirs.output[key] for key in ("schedule", "cost"))
        print(
            f"{title}: {ours} against {theirs}; time {ours.seconds / theirs.seconds:.2f}; "
            f"{'the same' if same else 'ANOTHER'} schedule and cost",
            flush=True,
        )


def first_use(other, folder):
    """The first `plan` of each example, with nothing compiled."""
    for name, options in ("paint.yaml", []), ("sauces.yaml", ["--stages"]):
        measured("example", folder / name, *options)
        compare(
            f"First plan of {name}", uncompiled(other, folder / f"{name}-"), "plan", folder / name
        )


def main(other, folder):
    training = uncompiled(other, folder / "train"), "train", "instance1", "--out", folder / "p.json"
    compare("First train", *training)
    ours, theirs = compare("A long train", *training, "--iterations", "1000")
    rates = [each["episodes"] / each["seconds"] for each in (ours, theirs)]
    print(f"  {rates[0] / rates[1]:.2f} times the episodes a second")
    sides = uncompiled(other, folder / "plan")
    compare("First plan", sides, "plan", "instance1")
    disrupted(sides, folder)
    needless_cleaning(sides, folder / "plant.yaml")
    for orders, units, uncertain in [
        (60, 6, True),
        (200, 12, False),
        (1000, 30, True),
        (10_000, 100, False),
        (10_000, 100, True),
    ]:
        path = folder / "plant.yaml"
        path.write_text(yaml.safe_dump(generated_document(orders, units, uncertain=uncertain)))
        compare(f"{orders} orders, {units} units, {uncertain=}", sides, "plan", path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout of the other commit")
    parser.add_argument("--plan", type=int, metavar="REPEATS", help="time `plan` alone, so often")
    parser.add_argument("--first-use", action="store_true", help="time only the first `plan`")
    arguments = parser.parse_args()
    if not (arguments.other / "src" / "batchsched").is_dir():
        parser.error(f"{arguments.other} has no src/batchsched. Give the root of a checkout.")
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.first_use:
            first_use(arguments.other, Path(scratch))
        elif arguments.plan:
            planning_alone(arguments.other, Path(scratch), arguments.plan)
        else:
            main(arguments.other, Path(scratch))
