import pytest
from hypothesis import given
from plants import seeds, two_orders
from toolkit import broken_rules, random_plant

from batchsched import draw_scenarios, edd, load_plant
from batchsched.simulator import Campaign, simulate

pytestmark = pytest.mark.effort(0.05)


def problems(rows, document=None):
    return broken_rules(
        load_plant(document or two_orders()), [Campaign(o, 0, *t) for o, *t in rows]
    )


def test_a_valid_schedule_breaks_nothing():
    assert problems([(0, 0, 4), (1, 6, 9)]) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 0, 4)], 'lacks "B"'),
        ([(0, 0, 4), (1, 5, 8)], 'before the cleaning after "A" on "U" ends at 6'),
        ([(0, 0, 4), (1, 3, 6)], 'overlaps "A"'),
        ([(0, 0, 3), (1, 6, 9)], "needs at least 4 hours"),
        ([(0, 0, 4), (1, 6, 9), (1, 9, 12)], "is made 2 times"),
    ],
)
def test_names_the_broken_rule(rows, message):
    assert message in problems(rows)[0]


def test_names_every_broken_rule_at_once():
    document = two_orders(horizon=8)
    document["units"][0]["release"], document["orders"][1]["release"] = 1, 7
    document["cleaning"][0]["time"] = "forbidden"
    found = " ".join(problems([(0, 0, 4), (1, 6, 9)], document))
    for rule in ('"U" is released at 1', "its release at 7", "after the horizon", "is forbidden"):
        assert rule in found


@given(seeds)
def test_it_finds_no_broken_rule_in_what_edd_finishes(seed):
    plant = random_plant(seed, uncertain=True)
    episode = simulate(plant, edd, draw_scenarios(plant, 1, seed=seed))
    assert episode.penalty == 0
    assert bool(broken_rules(plant, episode.campaigns)) != episode.finished
