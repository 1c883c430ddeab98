"""Time and memory of whole commands on large plants, and what they give."""

import argparse
import tempfile
from pathlib import Path

import yaml
from generated import generated_document
from generated_stages import staged_document, with_washes_and_a_crew
from measuring import measured

from batchsched import draw_scenarios, edd, evaluate, load_plant, load_schedule
from batchsched_planner.benchmark.generated_plants import TEST, document_of


def saved(path, document):
    path.write_text(yaml.safe_dump(document))
    return path


def planning(folder):
    for orders in (100, 1000):
        path = saved(folder / "plain.yaml", generated_document(orders, 30, uncertain=True))
        run, plant = measured("plan", path, "--out", folder / "out.csv"), load_plant(path)
        schedule = load_schedule(folder / "out.csv", plant)  # loading checks every rule
        scenarios = draw_scenarios(plant, 20)
        ratio = evaluate(plant, edd, scenarios).mean / evaluate(plant, schedule, scenarios).mean
        print(f"plan, {orders} orders: {run}; edd costs {ratio:.1f} times as much", flush=True)


def shifts(folder):
    document = document_of(TEST[-1]._replace(new_share=0, lost_share=0))
    paths = [
        saved(folder / "shifts.yaml", document),
        saved(folder / "none.yaml", document | {"shifts": []}),
    ]
    measured("plan", paths[0], "--seconds", "0.01")  # compiles
    print("plan, 1,000 orders, with shifts and without:", *(measured("plan", p) for p in paths))


def reacting(folder):
    for design in TEST[-2:]:
        path = saved(folder / "disrupted.yaml", document_of(design))
        measured("evaluate", path, "learned", "--scenarios", "2")  # compiles
        run = measured("evaluate", path, "learned", "--scenarios", "500")
        print(f"learned, 1,000 orders, 500 scenarios, shifts={design.shifts}: {run}", flush=True)


def stages(folder, orders=1000):
    small = with_washes_and_a_crew(staged_document(12, [2, 2], uncertain=True))
    measured("plan", saved(folder / "stages.yaml", small))  # compiles
    plain = staged_document(orders, [8, 8, 8, 8], uncertain=True)
    for title, document in [
        ("", plain),
        (", washes and a crew of 8", with_washes_and_a_crew(plain, crew_size=8)),
    ]:
        path = saved(folder / "stages.yaml", document)
        run = measured("plan", path, "--out", folder / "out.csv")
        load_schedule(folder / "out.csv", load_plant(path))  # loading checks every rule
        print(
            f"plan, {orders:,} orders, 4 stages of 8 units, uncertain times{title}: {run}; "
            f"mean cost {run.output['cost']['mean']:.0f}",
            flush=True,
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (planning, shifts, reacting, stages)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    chosen = parser.parse_args().only
    measured("plan", "instance1")  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen:
            parts[name](Path(scratch))
