"""This checkout's commands against another's, in turn and in the same environment."""

import argparse
import tempfile
from itertools import pairwise
from pathlib import Path

import yaml
from generated import generated_document
from measuring import measured

from batchsched.tool.benchmark.generated_plants import TEST, document_of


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


def main(other, folder):
    def uncompiled(name):
        return [
            {"PYTHONPATH": checkout / "src", "NUMBA_CACHE_DIR": folder / f"{name}{number}"}
            for number, checkout in enumerate([other.resolve(), Path(__file__).parents[1]])
        ]

    training = uncompiled("train"), "train", "instance1", "--out", folder / "p.json"
    compare("First train", *training)
    ours, theirs = compare("A long train", *training, "--iterations", "1000")
    rates = [each["episodes"] / each["seconds"] for each in (ours, theirs)]
    print(f"  {rates[0] / rates[1]:.2f} times the episodes a second")
    sides = uncompiled("plan")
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
    with tempfile.TemporaryDirectory() as scratch:
        main(parser.parse_args().other, Path(scratch))
