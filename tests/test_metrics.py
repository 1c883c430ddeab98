import numpy as np
import pytest

from batchsched import metrics

RETURNS = -np.array([3.0, 10, 1, 7, 2, 9, 4, 8, 6, 5])


def test_var_and_cvar_by_hand():
    assert metrics.value_at_risk(RETURNS, 0.2) == -9
    assert metrics.conditional_value_at_risk(RETURNS, 0.2) == -9.5
    assert metrics.conditional_value_at_risk(RETURNS, 1) == -5.5
    assert metrics.conditional_value_at_risk(RETURNS, 0.01) == -10


def test_clopper_pearson_against_closed_forms():
    assert metrics.clopper_pearson_bound(500, 500) == pytest.approx(0.05 ** (1 / 500))
    assert metrics.clopper_pearson_bound(1, 10) == pytest.approx(1 - 0.95**0.1)
    assert metrics.clopper_pearson_bound(0, 10) == 0


def test_a_paired_interval_matches_the_normal_one_whatever_the_shared_noise():
    shared, own = np.random.default_rng(0).normal(size=(2, 400))
    value, low, high = metrics.paired_interval(
        lambda a, b: a.mean() - b.mean(), 100 * shared + own, 100 * shared
    )
    assert value == pytest.approx(own.mean())
    assert high - low == pytest.approx(2 * 1.96 * own.std() / 20, rel=0.1)
