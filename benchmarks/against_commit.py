"""This checkout's commands against another's, in turn and in the same environment."""

import argparse
import tempfile
from pathlib import Path

import yaml
from generated import generated_document
from measuring import measured


def compare(title, sides, *arguments):
    theirs, ours = (measured(*arguments, **side) for side in sides)
    print(
        f"{title}: {ours} against {theirs}; time {ours.seconds / theirs.seconds:.2f}, "
        f"memory {ours.megabytes / theirs.megabytes:.2f}; "
        f"mean cost {ours.output['cost']['mean']:.1f} against {theirs.output['cost']['mean']:.1f}",
        flush=True,
    )


def main(other, folder):
    def uncompiled(name):
        return [
            {"PYTHONPATH": checkout / "src", "NUMBA_CACHE_DIR": folder / f"{name}{number}"}
            for number, checkout in enumerate([other.resolve(), Path(__file__).parents[1]])
        ]

    compare("First train", uncompiled("train"), "train", "instance1", "--out", folder / "p.json")
    sides = uncompiled("plan")
    compare("First plan", sides, "plan", "instance1")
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
