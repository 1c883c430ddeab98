"""The search for multi-stage work: its sums, its moves, and what `plan` promises with it."""

from dataclasses import replace

import numpy as np
import pytest
from multi_stage_plants import multi_stage_document, multi_stage_plant, random_sequences
from risky_plants import quietly
from small_plans import line

import batchsched
from batchsched.scenarios import draw_scenarios, nominal_scenario
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.schedule import Schedule
from batchsched_planner.search.annealing.memory import no_samples
from batchsched_planner.search.multi_stage.anneal import anneal, new_walker
from batchsched_planner.search.multi_stage.costs import Heat
from batchsched_planner.search.multi_stage.first_plan import first_plan
from batchsched_planner.search.multi_stage.network import draws_of, network_of
from batchsched_planner.search.multi_stage.tabu import graph_of, tabu_search
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled

pytestmark = [
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
    pytest.mark.effort(0.05),
]
HOT = Heat(temperature=20.0, fault_cost=100.0, evenness=0.1, tidiness=0.0)


def without_crews_and_breaks(document):
    for unit in document["units"]:
        unit.pop("crew", None)
    left_out = "crews", "shifts", "downtime"
    return {name: table for name, table in document.items() if name not in left_out}


def some_progress(plant, seed):
    plan = FixedPlan(plant, random_sequences(plant, seed))
    now = max(each.start for each in plan.campaigns) // 2
    begun = sorted((each for each in plan.campaigns if each.start < now), key=lambda c: c.start)
    work = [Reported(c.order, c.unit, c.start, c.end if c.end <= now else None) for c in begun]
    return Progress(tuple(work), now)


def after_many_moves(problem, samples, done, seed):
    """The best score that a hot walker has met, and that plan."""
    network, start = network_of(problem), first_plan(problem)
    draws = draws_of(samples, problem.orders, len(problem.plant.orders))
    walker = new_walker(network, start, draws.size, seed)
    score = anneal(network, draws, walker, HOT, 2e5)
    return score, FixedPlan(problem.plant, walker.best.sequences(len(problem.plant.units)), done)


@pytest.mark.parametrize("seed", range(40))
def test_its_cost_at_known_times_is_the_engines(seed):
    document = multi_stage_document(seed, most_orders=8)
    plant = quietly(without_crews_and_breaks(document) if seed % 2 else document)
    problem = PlanningProblem.remaining(plant, Progress())
    score, plan = after_many_moves(problem, no_samples(), Progress(), seed)
    assert plan.broken_rules() == []
    assert score.cost == pytest.approx(evaluate(plant, plan, nominal_scenario(plant)).mean)


@pytest.mark.parametrize("seed", range(24))
def test_its_cost_in_scenarios_is_the_engines_also_after_progress(seed):
    document = without_crews_and_breaks(multi_stage_document(seed, most_orders=7, uncertain=True))
    plant, beta = quietly(document), 1.0 if seed % 3 else 0.25
    done = some_progress(plant, seed) if seed % 2 else Progress()
    scenarios = draw_scenarios(plant, 16, stream="training")
    problem, samples = sampled(PlanningProblem.remaining(plant, done), done, scenarios, beta, 0)
    score, plan = after_many_moves(problem, samples, done, seed)
    sunk = plant.cleaning_cost(done.cleaning(plant))
    assert score.cost + sunk == pytest.approx(evaluate(plant, plan, scenarios).cvar(beta), rel=1e-5)


def with_like_batches(plant, count, seed):
    """Scenarios in which all batches of a campaign take the same time, as the search has them. A
    run at a rate keeps its time, since the engine rounds its pieces between washes."""
    tasks, units = np.nonzero(plant.can_make)
    varies = [not plant.is_at_a_rate(*cell) for cell in zip(tasks, units, strict=True)]
    change = np.random.default_rng(seed).integers(-1, 3, (count, len(tasks))) * varies
    times = (plant.batch_time[tasks, units] + change).clip(1)
    scenarios = draw_scenarios(plant, count, stream="training")
    return replace(scenarios, batch_times=np.repeat(times, plant.batches[tasks, units], axis=1))


@pytest.mark.parametrize("seed", range(60))
def test_its_cost_in_scenarios_among_crews_and_breaks_is_the_engines(seed):
    plant = quietly(multi_stage_document(seed, most_orders=8, uncertain=True))
    done = some_progress(plant, seed) if seed % 2 else Progress()
    scenarios = with_like_batches(plant, 8, seed)
    problem, samples = sampled(PlanningProblem.remaining(plant, done), done, scenarios, 1.0, 0)
    score, plan = after_many_moves(problem, samples, done, seed)
    sunk = plant.cleaning_cost(done.cleaning(plant))
    assert score.cost + sunk == pytest.approx(evaluate(plant, plan, scenarios).mean, rel=1e-5)


def one_day_shift(hours):
    """One order, which takes so long on its two stages in a shift of 8 hours."""
    document = two_stages(
        [(1, hours - 1)], shifts=[{"days": "Mon-Sun", "from": "8:00", "to": "16:00"}]
    )
    document["settings"]["start"] = "2027-03-01 08:00"
    plant = quietly(document)
    whole = PlanningProblem.remaining(plant, Progress())
    return sampled(whole, Progress(), nominal_scenario(plant), 1.0, 0)


@pytest.mark.parametrize(("hours", "blurred"), [(3, 3), (6, 6 + 16 / 8), (8, 8 + 16 / 2)])
def test_the_blurred_makespan_feels_the_night_coming(hours, blurred):
    # With a triangle of 4 hours to either side, 1/8 of it lies more than 2 hours ahead.
    problem, samples = one_day_shift(hours)
    network, draws = network_of(problem), draws_of(samples, problem.orders, 2)
    walker = new_walker(network, first_plan(problem), 1, 0)
    score = anneal(network, draws, walker, Heat(1.0, 1.0, 0.0, 0.0, blur=4.0), 0.0)
    night_before = 16 * max(4 - hours, 0) ** 2 / 32
    assert score.cost == pytest.approx(blurred - night_before)


@pytest.mark.parametrize("seed", range(20))
def test_the_tabu_searchs_makespan_is_the_engines(seed):
    document = without_crews_and_breaks(
        multi_stage_document(seed, most_orders=9, forbidden=seed % 2)
    )
    document["units"] = [{"unit": each["unit"], "release": 2} for each in document["units"]]
    plant = quietly(document)
    done = some_progress(plant, seed) if seed % 3 == 0 else Progress()
    problem = PlanningProblem.remaining(plant, done)
    network, best = network_of(problem), first_plan(problem)
    makespan = tabu_search(network, graph_of(network, best, seed), best, np.inf, 1e5)
    plan = FixedPlan(plant, best.sequences(len(plant.units)), done)
    assert makespan == max(map(plan.completion, plan.planned()))


def two_stages(times, **more):
    return {
        "settings": {"time_step": 1},
        "units": [{"unit": "Mixer"}, {"unit": "Filler"}],
        "recipes": [
            {"product": f"P{n}", "stage": stage, "unit": unit, "batch_size": 1, "batch_time": time}
            for n, pair in enumerate(times)
            for stage, unit, time in zip((1, 2), ("Mixer", "Filler"), pair, strict=True)
        ],
        "orders": [{"order": f"O{n}", "product": f"P{n}", "size": 1} for n in range(len(times))],
    } | more


@pytest.mark.effort(1)
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_optimum_of_johnsons_rule(seed):
    times = np.random.default_rng(seed).integers(1, 30, (8, 2)).tolist()
    in_turn = sorted(times, key=lambda t: (0, t[0]) if t[0] < t[1] else (1, -t[1]))
    mixed = filled = 0
    for mixing, filling in in_turn:
        mixed += mixing
        filled = max(filled, mixed) + filling
    assert batchsched.plan(quietly(two_stages(times))).nominal_cost == filled


def test_a_deadline_is_kept_by_chance_through_both_stages():
    # O1 is the dearer to delay, and O0 behind it ends at 4 + 4 + 4 = 12, at nominal times.
    document = two_stages([(4, 4), (4, 4)], settings={"time_step": 1, "batch_time_spread": 1})
    document["orders"][0]["deadline"], document["orders"][1]["due"] = 12, 0
    result = batchsched.plan(quietly(document))
    assert result.schedule.rows()[0]["order"] == "O0"
    assert result.evaluation.chance_past_deadline == {"O0": 0.0}


def test_a_best_effort_counts_the_wait_after_the_last_stage():
    plant = quietly(line({"deadline": 5}, white={"wait_after": 3}))
    with pytest.warns(batchsched.InputWarning, match="misses its deadline at 5 by 2 h"):
        batchsched.plan(plant, best_effort=True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_kept_schedule_stays_unless_moves_pay(seed):
    plant = multi_stage_plant(seed + 30, most_orders=6)
    poor = Schedule(plant, random_sequences(plant, seed))
    assert batchsched.plan(plant, keep=poor, move_cost=1e6).schedule.rows() == poor.rows()
    assert batchsched.plan(plant, keep=poor, freeze=1e4).schedule.rows() == poor.rows()
    moved = batchsched.plan(plant, keep=poor, move_cost=0)
    assert moved.nominal_cost == batchsched.plan(plant).nominal_cost
