"""Multi-stage work: the compiled run state, its plain twin and the timetable all give the same
times."""

import numpy as np
import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from risky_plants import quietly
from small_plans import line

from batchsched import InputError
from batchsched.evaluation import step_by_step
from batchsched.scenarios import draw_scenarios, nominal_scenario
from batchsched.simulator import Outcomes
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.files.schedules.cleaning_done import with_kept_cleaning
from batchsched_planner.files.schedules.schedule_file import write_schedule
from batchsched_planner.files.schedules.timed_rows import read_every_row


def nominal_completions(plan):
    return evaluate(plan.plant, plan, nominal_scenario(plan.plant)).completion[0].tolist()


def progress_at(plan, now, counts_batches):
    """All has gone as planned."""
    plant, work = plan.plant, []
    for each in sorted(plan.campaigns, key=lambda each: each.start):
        if each.start < now:
            end, done = each.end if each.end <= now else None, None
            washed = [s for s in plan.stops() if s.task == each.order and s.is_within]
            if counts_batches and end is None and not washed:
                done = 0 if now - each.start < plant.batch_time[each.order, each.unit] else None
            work.append(Reported(each.order, each.unit, each.start, end, done))
    return Progress(tuple(work), now)


@pytest.mark.parametrize("seed", range(60))
def test_the_timetable_is_what_the_engine_plays(seed):
    plant = multi_stage_plant(seed)
    plan = FixedPlan(plant, random_sequences(plant, seed))
    timed = {each.order: plan.completion(each) for each in plan.campaigns}
    assert nominal_completions(plan) == [timed[task] for task in range(plant.booked)]


@pytest.mark.parametrize("seed", range(40))
def test_the_plain_simulator_is_the_engines_twin(seed):
    plant = multi_stage_plant(seed, uncertain=True, disrupted=seed % 2 == 0)
    plan, scenarios = FixedPlan(plant, random_sequences(plant, seed)), draw_scenarios(plant, 3)
    engine = Outcomes.joined(list(plan.run_episodes(plant, scenarios)))
    plain = Outcomes.joined(list(step_by_step(plant, plan, scenarios)))
    np.testing.assert_array_equal(engine.completion, plain.completion)
    np.testing.assert_array_equal(engine.cleaning, plain.cleaning)


@pytest.mark.parametrize("seed", range(60))
def test_progress_that_went_as_planned_changes_no_time(seed, tmp_path):
    plant = multi_stage_plant(seed)
    plan = FixedPlan(plant, random_sequences(plant, seed))
    whole = evaluate(plant, plan, nominal_scenario(plant))
    write_schedule(plan, tmp_path / "kept.csv")
    kept, _ = read_every_row(tmp_path / "kept.csv", plant)
    for share in (0.2, 0.5, 0.8):
        now = int(share * max(each.end for each in plan.campaigns))
        done = with_kept_cleaning(plant, progress_at(plan, now, counts_batches=seed % 2), kept)
        rest = tuple(tuple(t for t in each if t not in done.orders) for each in plan.sequences)
        replanned = FixedPlan(plant, rest, done)
        assert replanned.campaigns == plan.campaigns
        result = evaluate(plant, replanned, nominal_scenario(plant))
        np.testing.assert_array_equal(result.completion, whole.completion)
        assert result.mean == pytest.approx(whole.mean)


def test_a_unit_is_washed_before_the_batch_that_would_pass_the_limit():
    # A: 3 batches of 4 h, washed after 8 h. B's first batch fits, and its second does not.
    washed = {"wash_every": 9, "wash_time": 2}
    plan = FixedPlan(quietly(line({"size": 3}, {"size": 2}, unit=washed, cleaning=1)), ((0, 1),))
    assert [(each.start, each.end) for each in plan.campaigns] == [(0, 14), (15, 25)]
    stops = [(each.start, each.end, each.is_wash) for each in plan.stops()]
    assert stops == [(8, 10, True), (14, 15, False), (19, 21, True)]


def test_a_crew_serves_the_unit_that_is_listed_first_at_a_tie():
    document = line(cleaning=3, unit={"crew": "C", "last_product": "White"})
    document["units"].append({"unit": "V", "crew": "C", "last_product": "White"})
    document["recipes"].append({"product": "Black", "unit": "V", "batch_size": 1, "batch_time": 4})
    document["orders"][0]["product"], document["crews"] = "Black", [{"crew": "C"}]
    plan = FixedPlan(quietly(document), ((1,), (0,)))
    assert [(each.unit, each.start) for each in plan.campaigns] == [(0, 3), (1, 6)]
    assert nominal_completions(plan) == [10, 7]


def test_units_that_wait_for_each_other_are_named():
    plan = FixedPlan(quietly(line(a={"after": "B"})), ((0, 1),))
    assert '"A" waits for "B"; "B" stands behind "A" on "U"' in plan.broken_rules()[0]
    with pytest.raises(InputError, match="wait for each other"):
        plan.rows()


def test_running_work_that_began_out_of_turn_waits_for_nothing():
    plant, running = quietly(line(a={"after": "B"})), Progress((Reported(0, 0, 0, None),), now=1)
    assert nominal_completions(FixedPlan(plant, ((1,),), running)) == [4, 8]


@pytest.mark.parametrize("crew", [{}, {"crew": "C"}])
@pytest.mark.parametrize("now", [8, 9, 11, 12, 14])
def test_a_count_of_batches_does_not_begin_a_wash_anew(now, crew):
    # A makes two batches by 8, is washed until 11, and makes two more by 19. B follows a wash.
    plant = quietly(line({"size": 4}, unit={"wash_every": 8, "wash_time": 3} | crew))
    on_plan = Progress((Reported(0, 0, 0, None, batches_done=2),), now)
    plan = FixedPlan(plant, ((1,),), on_plan)
    assert [each.end for each in plan.campaigns] == nominal_completions(plan) == [19, 26]
