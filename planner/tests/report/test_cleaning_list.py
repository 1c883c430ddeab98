"""The list of cleanings and washes, on random plants with stages and crews."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from multi_stage_plants import multi_stage_plant, random_sequences
from plants import seeds

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.campaign_facts import cleaning_in_all
from batchsched_planner.report.facts.cleaning_list import cleanings_of


def check_can_be_followed(schedule):
    rules, cleanings = schedule.plant.rules, cleanings_of(schedule)
    for each in cleanings:
        crew, campaign = rules.crew_of(each.unit), schedule.campaigns[each.at]
        for calendar in [rules.calendar(each.unit)] + ([crew.calendar] if crew else []):
            assert calendar.working_time(each.start, each.end) == pytest.approx(
                each.end - each.start
            )
        on_unit = [other for other in schedule.campaigns if other.unit == each.unit]
        during = [other for other in on_unit if other.start < each.end and each.start < other.end]
        assert during == [campaign] * each.is_within and each.end <= campaign.end
        moment = each.start + 1e-6
        at_once = [c for c in cleanings if c.crew == each.crew and c.start <= moment < c.end]
        assert not crew or len(at_once) <= crew.size
    assert all(a.start <= b.start for a, b in pairwise(cleanings))


@settings(max_examples=60)
@given(seeds)
def test_all_cleaning_is_listed_at_times_when_the_unit_and_the_crew_are_free(seed):
    plant = multi_stage_plant(seed, most_orders=8)
    schedule = FixedPlan(plant, random_sequences(plant, seed))
    check_can_be_followed(schedule)
    listed = sum(each.end - each.start for each in cleanings_of(schedule))
    assert listed == pytest.approx(cleaning_in_all(schedule))
