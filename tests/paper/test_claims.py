"""Each rule, on made-up results whose verdict is plain."""

import numpy as np
import pandas as pd
import pytest

from batchsched.instances.experiments import D_CASES, E_CASES, MISSPECIFICATION, UNCERTAIN
from batchsched.metrics import bootstrap_interval, conditional_value_at_risk
from paper.present import agreement, claims, findings
from paper.present.claims import IN_PART, NO, UNCLEAR, YES
from paper.present.results import (
    KEY,
    Results,
    Side,
    _with_statistics,
    average,
    bound_as_printed,
    interval,
    means,
    tails,
)

BASE = np.linspace(-90, -60, 100)


def made_up(extra=lambda i, e: 0, broken=lambda i, e: 0, ties=(0,), plan=lambda e: 0):
    """The MILP costs 60 to 90. RL, each tie and the plan cost a share more."""
    rows = []
    for case in [*E_CASES, *D_CASES, *((1, name) for name in MISSPECIFICATION)]:
        rows.append((*case, "milp", BASE, [], []))
        rows.append((*case, "plan", BASE * (1 + plan(case[1])), [], []))
        rows.append((*case, "rl", BASE * (1 + extra(*case)), range(broken(*case)), []))
    table = _with_statistics(pd.DataFrame(rows, columns=[*KEY, "returns", "doubled", "unfinished"]))
    table = table.assign(rank=0, unseen_feasible=table["passed"] / 100)
    results = Results.__new__(Results)
    results.runs, results.picked = table[table["method"] == "rl"], table.set_index(KEY)
    results.printed = results.picked
    tied = [(name, "milp", BASE * (1 + share)) for name in UNCERTAIN for share in ties]
    results.ties = pd.DataFrame(tied, columns=["experiment", "method", "returns"])
    return results


@pytest.mark.parametrize(
    ("rule", "given", "answers"),
    [
        (claims.no_gap, {"extra": lambda i, e: 0.04 * ((i, e) == (2, "E2"))}, (YES, YES)),
        (claims.no_gap, {"extra": lambda i, e: 0.05 * (i == 2)}, (IN_PART, NO)),
        (claims.beats_milp, {"ties": (0, 2 * 1.47 / 75)}, (YES, IN_PART)),
        (claims.beats_milp, {"ties": (0, 0, 0, 0.03)}, (NO, IN_PART)),  # 0.56 is 62% short of 1.47
        (claims.beats_milp, {"extra": lambda i, e: -0.1}, (NO, YES)),
        (claims.beats_milp, {}, (NO, NO)),
        (claims.better_tail, {"ties": (0, 0.03)}, (IN_PART, IN_PART)),
        (claims.better_tail, {"extra": lambda i, e: -0.1}, (NO, YES)),
        (claims.cvar_beats_mean, {}, (NO, NO)),
        (claims.cvar_beats_mean, {"extra": lambda i, e: -0.05 * (e[0] == "D")}, (NO, YES)),
        (claims.near_milp, {"extra": lambda i, e: np.resize([0.015, 0.02], 100)}, (YES, YES)),
        (claims.near_milp, {"extra": lambda i, e: np.resize([0, 0.05], 100)}, (IN_PART, UNCLEAR)),
        (claims.near_milp, {"extra": lambda i, e: 0.3 * (e == "E4")}, (NO, IN_PART)),
        (claims.near_milp, {"extra": lambda i, e: 0.1}, (NO, NO)),
        (
            claims.release_times,
            {"extra": lambda i, e: 0.1 * (e == "E2")},
            (IN_PART, YES),
        ),  # 2.5 points
        (claims.release_times, {"extra": lambda i, e: 0.1 * (e == "E1")}, (NO, NO)),
        (claims.constraints_hold, {"broken": lambda i, e: 1}, (YES, YES)),  # F_LB = 0.953
        (claims.constraints_hold, {"broken": lambda i, e: 2}, (YES, YES)),  # 0.938: 6.2% against 5%
        # 94 of 100 give F_LB = 0.885, and 0.967 by the printed formula.
        (
            claims.constraints_hold,
            {"broken": lambda i, e: 6 * (i == 2)},
            ("no (yes by the printed F_LB)", IN_PART),
        ),
    ],
)
def test_answers_follow_the_results(rule, given, answers):
    assert rule(made_up(**given))[:2] == answers


def test_a_fixed_plan_is_the_control_for_little_harm_but_not_for_marked_harm():
    def loss(experiment):
        return 0.08 * (experiment[0] == "M")

    shared, own = made_up(lambda i, e: loss(e), plan=loss), made_up(lambda i, e: loss(e))
    assert (claims.robust(shared).conclusion, claims.robust(own).conclusion) == (YES, IN_PART)
    assert claims.fragile(shared)[:2] == claims.fragile(own)[:2] == (YES, IN_PART)


@pytest.mark.parametrize(
    ("rise", "broken", "conclusion"),
    [
        (0.1, 20, YES),
        (0.1, 3, "yes (in part by the printed F_LB)"),  # 0.924 and 0.986
        (0.04, 20, NO),
    ],
)
def test_marked_harm_is_to_the_mean_the_tail_and_the_rules(rise, broken, conclusion):
    results = made_up(lambda i, e: rise * (e[0] == "M"), lambda i, e: broken)
    assert claims.fragile(results).conclusion == conclusion


@pytest.mark.parametrize(
    ("pairs", "answer"),
    [
        ([(2.5, 2)], YES),
        ([(1.5, 2)], YES),
        ([(0.9, 1.47)], IN_PART),
        ([(3, 2)], IN_PART),
        ([(4.8, 2)], NO),
        ([(-2, 2)], NO),
        ([(21, 150), (518, 500)], IN_PART),
    ],
)
def test_a_number_is_judged_by_its_distance_from_the_printed_one(pairs, answer):
    assert claims.same_number(*pairs) == answer


def test_the_printed_bound_is_the_other_tail():
    """With no failure in n, the beta distribution function is x to the power n."""
    assert bound_as_printed(500, 500) == pytest.approx(0.95 ** (1 / 500))


def test_a_much_lower_cost_agrees_on_one_side_only():
    assert agreement.count(pd.Series([-0.04, -0.03, 0, 0.03, 0.031])) == (3, 4, 5)


def test_an_untrained_network_suffices_if_it_is_nearly_as_cheap_and_keeps_the_rules():
    starts = [(-120, 1), (-100.9, 0.96), (-101.1, 1), (-99, 0.9)]
    rows = [(1, mean, bound, seed == 0) for seed, (mean, bound) in enumerate(starts)]
    profile = pd.DataFrame(
        [*rows, (2, -100, 1, True)], columns=["iteration", "mean", "f_lb", "picked"]
    )
    assert findings.head_start(profile) == (1, 4)
    assert findings.HeadStart(3, 4).usual and not findings.HeadStart(2, 4).usual


@pytest.mark.parametrize(
    ("first", "second", "answers"),
    [(160, 500, (YES, YES)), (80, 500, (IN_PART, IN_PART)), (20, 90, (NO, NO))],
)
def test_the_answers_on_speed_follow_the_times(first, second, answers):
    rows = [(i, e, ratio + e) for i, ratio in [(1, first), (2, second)] for e in range(-3, 4)]
    times = pd.DataFrame(rows, columns=["instance", "episode", "solver"])
    results = made_up()
    results.reference_times = times.assign(forward=1, rl=1, precedence=1)
    assert claims.faster(results)[:2] == answers


def test_an_interval_covers_the_seeds():
    """Without the best of two seeds, which one resampling in four lacks, the other is picked."""
    side = Side(np.array([[[-1.0] * 5, [-3.0] * 5]]), np.array([[0, 1]]))
    assert interval(average, side) == (-1, -3, -1)


@pytest.mark.parametrize(
    ("of", "plain"),
    [(means, lambda z: z.mean(axis=-1)), (tails, lambda z: conditional_value_at_risk(z, 0.2))],
)
def test_an_interval_is_that_of_resampling_one_draw_at_a_time(of, plain):
    seeds, ties = np.random.default_rng(1).normal(size=(2, 2, 3, 23))
    ties[:, 2] = ties[:, 0]
    rank = np.array([[2, 0, 1], [0, 1, 2]])

    def lead(scenarios, drawn):
        picked = seeds[[0, 1], drawn[rank[:, drawn].argmin(axis=1)]]
        return plain(picked[:, scenarios]).mean() - plain(ties[..., scenarios]).mean()

    found = interval(claims.lead, Side(seeds, rank), Side(ties), of=of)
    assert found == pytest.approx(bootstrap_interval(lead, 23, 3))
