"""Each rule, on made-up results whose verdict is plain."""

import numpy as np
import pandas as pd
import pytest

from batchsched.paper.experiments import D_CASES, E_CASES, MISSPECIFICATION
from batchsched.paper.present import claims
from batchsched.paper.present.claims import FAILS, HOLDS, IN_PART, UNCLEAR
from batchsched.paper.present.results import KEY, Results, _with_statistics


def made_up(extra_cost=lambda instance, experiment: 0, broken=lambda instance, experiment: 0):
    """The MILP costs 60 to 90. RL costs a share more, and breaks a rule in some scenarios."""
    milp, rows = np.linspace(-90, -60, 100), []
    for case in [*E_CASES, *D_CASES, *((1, name) for name in MISSPECIFICATION)]:
        rows.append((*case, "milp", milp, [], []))
        rows.append((*case, "rl", milp * (1 + extra_cost(*case)), range(broken(*case)), []))
    results = Results.__new__(Results)
    table = pd.DataFrame(rows, columns=[*KEY, "returns", "doubled", "unfinished"])
    results.picked = _with_statistics(table).set_index(KEY)
    return results


@pytest.mark.parametrize(
    ("rule", "extra_cost", "verdict"),
    [
        (claims.no_gap, lambda i, e: 0, HOLDS),
        (claims.no_gap, lambda i, e: 0.01 * (i == 2), IN_PART),
        (claims.no_gap, lambda i, e: 0.01, FAILS),
        (claims.beats_milp, lambda i, e: -0.04 * (e < "E7"), HOLDS),
        (claims.beats_milp, lambda i, e: -0.04 * (e < "E6"), FAILS),
        (claims.beats_milp, lambda i, e: np.resize([0.2, -0.2], 100), UNCLEAR),
        (claims.better_tail, lambda i, e: -0.03, HOLDS),
        (claims.better_tail, lambda i, e: -0.01, IN_PART),
        (claims.better_tail, lambda i, e: -0.03 * (e[0] == "E"), FAILS),
        (claims.near_milp, lambda i, e: 0.02 if i == 2 else 0.5, HOLDS),
        (claims.near_milp, lambda i, e: 0.03, FAILS),
        (claims.near_milp, lambda i, e: np.resize([0, 0.05], 100), UNCLEAR),
        (claims.robust, lambda i, e: {"M5": 0.04, "M6": 0.5}.get(e, 0), HOLDS),
        (claims.robust, lambda i, e: 0.06 * (e == "M5"), IN_PART),
    ],
)
def test_verdicts_follow_the_costs(rule, extra_cost, verdict):
    assert rule(made_up(extra_cost)).verdict == verdict


def test_verdicts_follow_the_broken_rules():
    """Of 100 scenarios, 99 give F_LB = 0.953, and 98 give 0.938."""
    for broken, verdict in [(1, HOLDS), (2, FAILS)]:
        results = made_up(broken=lambda i, e, count=broken: count)
        assert claims.constraints_hold(results).verdict == verdict
    assert claims.constraints_hold(made_up(broken=lambda i, e: i)).verdict == IN_PART
    assert claims.robust(made_up(lambda i, e: 0.06 * (e == "M5"), lambda i, e: 2)).verdict == FAILS


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [(160, 500, HOLDS), (100, 500, IN_PART), (100, 140, FAILS), (100, 150, UNCLEAR)],
)
def test_the_verdict_on_speed_follows_the_times(first, second, verdict):
    results = made_up()
    rows = [(i, e, 1, ratio + e) for i, ratio in [(1, first), (2, second)] for e in range(-3, 4)]
    results.read = lambda _: pd.DataFrame(rows, columns=["instance", "episode", "rl", "precedence"])
    assert claims.faster(results).verdict == verdict
