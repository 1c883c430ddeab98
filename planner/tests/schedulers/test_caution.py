import json

import pytest
from plants import ROOT
from toolkit import DATA, LEARNED, LEARNED_WITHOUT_A_PLAN, priority_policy

from batchsched import InputError, draw_scenarios, evaluate, load_plant, load_policy, train

RELEASE = DATA / "release_9aec0d2"
CAUTIOUS = priority_policy(LEARNED_WITHOUT_A_PLAN | {"format": 2, "caution": 2.0})
(SHIPPED,) = (ROOT / "planner/batchsched_planner").rglob("learned.json")


def fast_and_slow(unit=None, recipe=None, orders=2):
    """The fast unit takes the risk that is given. The slow ones could make every order."""
    times = {"Fast": 10, "Slow 1": 16, "Slow 2": 16}
    recipes = [
        {"product": "Resin", "unit": name, "batch_size": 1, "batch_time": time}
        for name, time in times.items()
    ]
    return load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "Fast"} | (unit or {}), {"unit": "Slow 1"}, {"unit": "Slow 2"}],
            "recipes": [recipes[0] | (recipe or {}), *recipes[1:]],
            "orders": [{"order": f"O{n}", "product": "Resin", "size": 1} for n in range(orders)],
        }
    )


RISKS = {
    "breakdowns": {"unit": {"time_between_failures": 100, "repair_time": 30}},
    "skew": {"recipe": {"batch_time_std": 10}},
    "off-spec": {"recipe": {"off_spec": 0.25}},
}


@pytest.mark.slow
@pytest.mark.parametrize("risk", RISKS)
def test_training_for_the_tail_leaves_the_fastest_unit_idle_if_it_is_risky(risk):
    plant = fast_and_slow(**RISKS[risk], orders=1)
    bold, careful = (
        evaluate(plant, train(plant, policy="priority", iterations=8, **objective).policy)
        for objective in ({}, {"objective": "cvar", "beta": 0.1})
    )
    assert (careful.costs == 16).all()
    assert bold.mean < 16 < bold.cvar(0.1)


def test_a_cautious_policy_follows_a_plan_for_the_tail():
    plant = fast_and_slow(**RISKS["skew"], orders=1)
    bold, careful = (
        evaluate(plant, priority_policy(LEARNED | {"calm": 1.0} | caution))
        for caution in ({}, {"caution": 2.0})
    )
    assert bold.mean < 16 and (careful.costs == 16).all()


def test_only_a_cautious_policy_stores_a_caution(tmp_path):
    """With one order, the fast unit is best for the mean, and only caution keeps it idle."""
    plant, path = fast_and_slow(**RISKS["skew"], orders=1), tmp_path / "policy.json"
    for objective in ("mean", "cvar"):
        policy = train(plant, policy="priority", objective=objective, iterations=8).policy
        policy.save(path)
        fields = json.loads(path.read_text("utf-8"))
        assert ("caution" in fields) == (objective == "cvar")
        assert fields["format"] == (3 if "calm" in fields else 1 + ("caution" in fields))
        loaded = load_policy(path, plant)
        assert (evaluate(plant, loaded).costs == evaluate(plant, policy).costs).all()


@pytest.mark.parametrize("stored", [SHIPPED, RELEASE / "priority.json", RELEASE / "learned.json"])
def test_a_stored_policy_is_saved_as_it_was(stored, tmp_path):
    load_policy(stored, fast_and_slow()).save(path := tmp_path / "policy.json")
    assert path.read_bytes() == stored.read_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({"caution": each}, "damaged") for each in (-1, None, "much", float("nan"))),
        ({"format": 1}, "damaged"),
        ({"format": 3}, "damaged"),
        ({"format": 4}, "reads format 1 or 2 or 3"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, change, message):
    CAUTIOUS.save(path := tmp_path / "policy.json")
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | change))
    with pytest.raises(InputError, match=message):
        load_policy(path, fast_and_slow())


def test_a_cautious_policy_without_a_plan_is_stored_in_format_2(tmp_path):
    CAUTIOUS.save(first := tmp_path / "first.json")
    load_policy(first, fast_and_slow()).save(second := tmp_path / "second.json")
    fields = json.loads(first.read_text("utf-8"))
    assert list(fields) == ["kind", "format", "caution", "score", "pass"]
    assert fields["format"] == 2 and first.read_bytes() == second.read_bytes()


def test_a_cautious_policy_does_the_same_step_by_step():
    plant = fast_and_slow(**RISKS["breakdowns"], orders=5)
    scenarios = draw_scenarios(plant, 10)
    plain = evaluate(plant, CAUTIOUS.__call__, scenarios)
    assert (plain.completion == evaluate(plant, CAUTIOUS, scenarios).completion).all()
