"""Plants from the layouts of the public families of scheduling instances."""

import re
from pathlib import Path

import numpy as np
import public_stages

from batchsched import load_plant


def read_instance(path):
    if Path(path).parent.name in public_stages.READERS:
        return load_plant(public_stages.read_document(path))
    readers = {
        "cicirello": _cicirello,
        "orlib": _orlib,
        "vallada_ruiz": _vallada_ruiz,
        "lin_hsieh": _lin_hsieh,
    }
    return _plant(**readers[Path(path).parent.name](Path(path)))


def _numbers(text):
    return np.array(re.findall(r"-?\d+", text), dtype=int)


def _cicirello(path):
    numbers = _numbers(path.read_text().split("Begin Problem Specification")[1])
    times, weight, due = numbers[:180].reshape(3, 60)
    setups = np.zeros((1, 61, 60), dtype=int)
    before, after, setup = numbers[180:].reshape(-1, 3).T
    setups[0, before, after] = setup
    return {"times": times[None], "weight": weight, "due": due, "setups": setups}


def _orlib(path):
    times, weight, due = _numbers(path.read_text())[1:].reshape(3, -1)
    units = int(re.search(r"-(\d+)m-", path.name)[1])
    return {"times": np.tile(times, (units, 1)), "weight": weight, "due": due}


def _vallada_ruiz(path):
    head, tail = path.read_text().split("SSD")
    lines = head.strip().splitlines()
    jobs, units = _numbers(lines[0])[:2]
    times = _numbers(" ".join(lines[2:])).reshape(jobs, units, 2)[:, :, 1].T
    setups = _numbers(re.sub(r"M\d+", "", tail)).reshape(units, jobs, jobs)
    return {"times": times, "setups": setups}


def _lin_hsieh(path):
    units, jobs = map(int, re.search(r"(\d+)X(\d+)", path.name).groups())
    numbers = np.array(re.findall(r"-?[\d.]+", path.read_text()), dtype=float).astype(int)
    sizes = [units * jobs, jobs, units * jobs * jobs, jobs]
    times, weight, setups, due, release = np.split(numbers, np.cumsum(sizes))
    setups = setups.reshape(units, jobs, jobs).transpose(0, 2, 1)
    times = times.reshape(units, jobs)
    return {"times": times, "weight": weight, "due": due, "release": release, "setups": setups}


def _plant(times, weight=None, due=None, release=None, setups=None):
    """times is [unit, job] and setups [unit, before, after]; an extra row is the first setup."""
    units, jobs = times.shape
    setups = np.zeros((0, 0, 0), dtype=int) if setups is None else setups
    last = {"last_product": f"P{jobs}"} if setups.shape[1] > jobs else {}
    columns = {"weight": weight, "due": due, "release": release}
    columns = {name: values.tolist() for name, values in columns.items() if values is not None}
    return load_plant(
        {
            "settings": {"makespan_weight": int(due is None), "time_step": 1},
            "units": [{"unit": f"U{unit}"} | last for unit in range(units)],
            "recipes": [
                {"product": f"P{job}", "unit": f"U{unit}", "batch_size": 1, "batch_time": int(time)}
                for (unit, job), time in np.ndenumerate(times)
            ],
            "orders": [
                {"order": f"J{job}", "product": f"P{job}", "size": 1}
                | {name: values[job] for name, values in columns.items()}
                for job in range(jobs)
            ],
            "cleaning": [
                {"unit": f"U{unit}", "from": f"P{before}", "to": f"P{after}", "time": int(time)}
                for (unit, before, after), time in np.ndenumerate(setups)
                if before != after
            ],
        }
    )
