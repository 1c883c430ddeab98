"""Time and memory of whole commands on large plants, and what they give."""

import tempfile
from pathlib import Path

import yaml
from generated import generated_document
from measuring import measured

from batchsched import draw_scenarios, edd, evaluate, load_plant, load_schedule
from batchsched.tool.benchmark.generated_plants import TEST, document_of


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


if __name__ == "__main__":
    measured("plan", "instance1")  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        for part in (planning, shifts, reacting):
            part(Path(scratch))
