"""`benchmark`, as programs call it: run the user's methods, and set them beside the stored ones."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any

from batchsched.support.errors import InputError
from batchsched.support.progress_bars import new_bar
from batchsched_planner.benchmark.results import Benchmark
from batchsched_planner.benchmark.runs import (
    EXACT,
    MethodRun,
    SchedulerBuilder,
    fingerprint,
    run_method,
)
from batchsched_planner.benchmark.storage import SHIPPED, PlantResults, read_results
from batchsched_planner.benchmark.suites import Suite, suite_named

REFERENCE = "adaptive"


def benchmark(
    method: Callable[..., Any] | Mapping[str, Callable[..., Any]] | None,
    suite: str,
    *,
    per_plant: bool = False,
    against: str = REFERENCE,
    plants: Sequence[str] | None = None,
    scenarios: int | None = None,
    progress_bar: bool = False,
) -> Benchmark:
    """Run a method on a suite of plants, and set it beside the results that the package holds.

    Parameters
    ----------
    method
        A scheduler, several in a mapping by name, or None for the stored results alone.
    suite
        "paper", "disrupted", "risky", "stages" or "solved". A name such as "paper-v1" fixes the
        version.
    per_plant
        Each method is then a function from a plant to its scheduler, and may train or tune one.
    against
        The method, stored or your own, by whose cost the others' are divided.
    plants, scenarios
        For a quick trial: only these plants, and at most this many scenarios of each.
    """
    chosen = suite_named(suite)
    stored = _stored_part(chosen, plants)
    if scenarios is not None and not (isinstance(scenarios, Integral) and scenarios >= 1):
        raise InputError(f"scenarios must be a whole number from 1, not {scenarios!r}.")
    baselines = [name for name in next(iter(stored.values())).runs if name not in EXACT]
    builders = _builders(method, per_plant, [*baselines, *EXACT])
    everywhere = [name for name in EXACT if all(name in each.runs for each in stored.values())]
    if against not in (choices := [*builders, *baselines, *everywhere]):
        raise InputError(f"against must be one of {', '.join(choices)}, not {against!r}.")

    runs = {}
    for plant in new_bar(stored, progress_bar, unit="plant", delay=1):
        count = min(stored[plant].scenario_count, scenarios or stored[plant].scenario_count)
        own = _run_on(chosen, plant, stored[plant], builders, count) if builders else {}
        runs[plant] = own | {name: run.first(count) for name, run in stored[plant].runs.items()}
    return Benchmark(chosen, runs, against, tuple(builders))


def _stored_part(suite: Suite, plants: Sequence[str] | None) -> dict[str, PlantResults]:
    stored = read_results(SHIPPED, suite)
    if plants is None:
        return stored
    if isinstance(plants, str) or not plants:
        raise InputError(f"plants must be a list of one or more of {', '.join(stored)}.")
    names = [
        str(name).removeprefix(f"{suite.name}/").removeprefix(f"{suite.label}/") for name in plants
    ]
    for name in names:
        suite.check_has(name)
    return {name: results for name, results in stored.items() if name in names}


def _builders(method: Any, per_plant: bool, taken: list[str]) -> dict[str, SchedulerBuilder]:
    if method is None:
        return {}
    if not isinstance(method, Mapping):
        name = getattr(method, "__name__", "")
        method = {name if name.isidentifier() else "yours": method}
    builders: dict[str, SchedulerBuilder] = {}
    for name, each in method.items():
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"A method's name must be one line of text, not {name!r:.60}.")
        if not callable(each):
            raise InputError(
                f"A method must be a scheduler or a function, not {each!r:.60}. Give one such as "
                "batchsched.atcs, or None for the stored results alone."
            )
        while name in taken or name in builders:
            name += " (this run)"
        builders[name] = each if per_plant else on_every_plant(each)
    return builders


def on_every_plant(scheduler: Any) -> SchedulerBuilder:
    return lambda plant: scheduler


def _run_on(
    suite: Suite,
    plant: str,
    stored: PlantResults,
    builders: Mapping[str, SchedulerBuilder],
    count: int,
) -> dict[str, MethodRun]:
    place = f"{suite.name}/{plant}"
    scenarios = suite.scenarios(plant, stored.scenario_count)
    if fingerprint(scenarios) != stored.fingerprint:
        raise InputError(
            f"{place}: the scenarios drawn here are not those of the stored results. Install the "
            "version of NumPy that batchsched's requirements.txt names."
        )
    runs = {}
    for name, build in builders.items():
        try:
            runs[name] = run_method(build, suite.plant(plant), scenarios[:count])
        except InputError as error:
            raise InputError(*(f"{name} on {place}: {each}" for each in error.problems)) from error
        except Exception as error:
            error.add_note(
                f"This came from {name} on {place}. Give per_plant=True, or --per-plant, if it "
                "takes a plant and returns a scheduler, and leave that out if it is the scheduler."
            )
            raise
    return runs
