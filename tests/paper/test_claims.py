"""Each rule, on made-up results whose verdict is plain."""

import numpy as np
import pandas as pd
import pytest

from batchsched.instances.experiments import D_CASES, E_CASES, MISSPECIFICATION, UNCERTAIN
from paper.present import claims
from paper.present.claims import IN_PART, NO, UNCLEAR, YES
from paper.present.results import KEY, Results, Side, _with_statistics, interval, means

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
        (claims.beats_milp, {"ties": (0, 0, 0, 0.03)}, (IN_PART, IN_PART)),
        (claims.beats_milp, {"extra": lambda i, e: -0.1}, (NO, YES)),
        (claims.beats_milp, {}, (NO, NO)),
        (claims.better_tail, {"ties": (0, 0.03)}, (IN_PART, IN_PART)),
        (claims.better_tail, {"extra": lambda i, e: -0.1}, (NO, YES)),
        (claims.cvar_beats_mean, {}, (NO, NO)),
        (claims.cvar_beats_mean, {"extra": lambda i, e: -0.05 * (e[0] == "D")}, (NO, YES)),
        (claims.near_milp, {"extra": lambda i, e: np.resize([0.015, 0.02], 100)}, (YES, YES)),
        (claims.near_milp, {"extra": lambda i, e: np.resize([0, 0.05], 100)}, (IN_PART, UNCLEAR)),
        (claims.near_milp, {"extra": lambda i, e: 0.3 * (e == "E4")}, (IN_PART, IN_PART)),
        (claims.near_milp, {"extra": lambda i, e: 0.1}, (NO, NO)),
        (claims.release_times, {"extra": lambda i, e: 0.1 * (e == "E2")}, (NO, YES)),
        (claims.release_times, {"extra": lambda i, e: 0.1 * (e == "E1")}, (NO, NO)),
        (claims.constraints_hold, {"broken": lambda i, e: 1}, (YES, YES)),  # F_LB = 0.953
        (claims.constraints_hold, {"broken": lambda i, e: 2}, (NO, YES)),  # 0.938
        (claims.constraints_hold, {"broken": lambda i, e: 6 * (i == 2)}, (IN_PART, IN_PART)),
    ],
)
@pytest.mark.slow
def test_answers_follow_the_results(rule, given, answers):
    assert rule(made_up(**given))[:2] == answers


@pytest.mark.slow
def test_a_loss_that_a_fixed_plan_shares_is_not_the_policys():
    def loss(experiment):
        return 0.08 * (experiment[0] == "M")

    shared, own = made_up(lambda i, e: loss(e), plan=loss), made_up(lambda i, e: loss(e))
    assert (claims.robust(shared).conclusion, claims.fragile(shared).conclusion) == (YES, NO)
    assert (claims.robust(own).conclusion, claims.fragile(own).conclusion) == (IN_PART, IN_PART)


@pytest.mark.parametrize(
    ("first", "second", "answers"),
    [(160, 500, (YES, YES)), (80, 500, (YES, IN_PART)), (20, 90, (NO, NO))],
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
    assert interval(lambda returns: means(returns)[0], side) == (-1, -3, -1)


@pytest.mark.slow
def test_a_rise_that_differs_only_by_where_it_starts_is_the_papers_number_in_part():
    results = made_up(lambda i, e: 0.08 * (e[0] == "M"))
    assert claims.robust(results).number == IN_PART
    results.printed = made_up().picked
    assert claims.robust(results).number == NO
