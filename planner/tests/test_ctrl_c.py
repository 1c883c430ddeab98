"""Ctrl-C during any compiled function is a KeyboardInterrupt, and never a crash."""

import ctypes
import faulthandler
import gc
import operator
import os
import pkgutil
import signal
import warnings
from functools import partial
from importlib import import_module
from typing import NamedTuple

import pytest
from hour_by_hour import mixed_document
from multi_stage_hours import multi_stage_document
from numba.core.registry import CPUDispatcher
from warm_up import use_every_scheduler

import batchsched
import batchsched_planner
from batchsched.support.compile_cache import CompileCache
from batchsched.support.compiled import compiled, one_thread

pytestmark = [
    pytest.mark.slow,
    pytest.mark.effort(0.02),
    pytest.mark.skipif(os.name != "posix", reason="needs fork"),
]


class Found(NamedTuple):
    cost: float


def ends_with_keyboard_interrupt(kernel, arguments):
    """In a copy of this process, since it may crash. No Python code runs between the signal and
    the call, so the signal is still pending when the kernel returns."""
    kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))
    if not (child := os.fork()):
        try:
            faulthandler.disable()
            signal.signal(signal.SIGINT, signal.default_int_handler)
            press = partial(getattr(ctypes.CDLL(None), "raise"), signal.SIGINT.value)
            list(map(operator.call, [press, partial(CPUDispatcher.__call__, kernel, *arguments)]))
        except KeyboardInterrupt:
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0


def entry_points():
    """Every compiled function that Python can call."""
    for package in batchsched, batchsched_planner:
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    kernels = [each for each in gc.get_objects() if type(each) is CPUDispatcher]
    ours = [each for each in kernels if each.py_func.__module__.startswith("batchsched")]
    return [each for each in ours if isinstance(each._cache, CompileCache)]


def only_the_makespan_counts(stages):
    """With one stage or with several, such a plant has a search of its own."""
    products = [f"P{n}" for n in range(30)]
    return {
        "units": [{"unit": "A"}, {"unit": "B"}],
        "recipes": [
            {"product": product, "unit": unit, "batch_size": 1, "batch_time": 1 + n % 4}
            | ({"stage": stage} if stages > 1 else {})
            for n, product in enumerate(products)
            for stage in range(stages)
            for unit in "AB"
        ],
        "orders": [{"order": product, "product": product, "size": 1} for product in products],
        "cleaning": [{"from": "*", "to": "*", "time": int(stages == 1)}],
    }


def with_guarded_demand(stages):
    """A deadline and a forbidden sequence, among which room must be kept for new orders."""
    recipe = {"batch_size": 2, "batch_time": 3}
    return {
        "settings": {"time_step": 1, "batch_time_spread": 1, "demand_until": 20},
        "units": [{"unit": "A"}, {"unit": "B"}],
        "recipes": [
            recipe | {"product": f"P{n}", "unit": unit} | ({"stage": unit} if stages > 1 else {})
            for n in range(3)
            for unit in "AB"
        ],
        "orders": [
            {"order": f"O{n}", "product": f"P{n % 3}", "size": 2, "due": 9, "deadline": 200}
            for n in range(6)
        ],
        "cleaning": [
            {"from": "*", "to": "*", "time": 1},
            {"from": "P1", "to": "P2", "time": "forbidden"},
        ],
        "demand": [{"product": "P0", "size": 2, "every": 4, "lead_time": 5}],
    }


def use_everything():
    warnings.simplefilter("ignore", batchsched.InputWarning)
    one_stage = mixed_document(2, hard=False, uncertain=True, disrupted=True)
    for document in one_stage, multi_stage_document(0), *map(with_guarded_demand, (1, 2)):
        use_every_scheduler(document)
        plant = batchsched.load_plant(document)
        scenario = batchsched.draw_scenarios(plant, 1)
        for scheduler in batchsched.adaptive, batchsched.edd:
            batchsched.evaluate(plant, scheduler, scenario)
        schedule = batchsched.plan(plant, seconds=0.05, best_effort=True).schedule
        batchsched.promise(plant, keep=schedule, product="P0", size=2)
    for stages in 1, 2:
        batchsched.plan(batchsched.load_plant(only_the_makespan_counts(stages)), seconds=0.05)
    small = batchsched.load_plant("solved1")
    batchsched.evaluate(small, batchsched.adaptive, batchsched.draw_scenarios(small, 1))
    papers = batchsched.load_plant("instance1")
    batchsched.train(papers, iterations=1)
    batchsched.evaluate(papers, batchsched.Milp(papers), batchsched.draw_scenarios(papers, 1))
    batchsched.optimal_policy(batchsched.load_plant("instance1", experiment="E3"))


def test_every_entry_point_survives_a_real_signal(monkeypatch):
    survived = {}

    class Interrupted(CPUDispatcher):
        def __call__(self, *arguments):
            if self not in survived:
                survived[self] = ends_with_keyboard_interrupt(self, arguments)
            return CPUDispatcher.__call__(self, *arguments)

    kernels = entry_points()
    for kernel in kernels:
        monkeypatch.setattr(kernel, "__class__", Interrupted)
    with one_thread():
        use_everything()
    assert not [each.__name__ for each in kernels if each not in survived], "never called"
    assert not [each.__name__ for each in kernels if not survived[each]]


def test_the_trial_notices_a_kernel_that_returns_a_named_tuple():
    assert ends_with_keyboard_interrupt(compiled(lambda cost: Found(cost)[:]), (1.0,))
    assert not ends_with_keyboard_interrupt(compiled(lambda cost: Found(cost)), (1.0,))
