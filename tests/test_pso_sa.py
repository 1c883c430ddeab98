from itertools import islice

import numpy as np
import pytest

from batchsched.pso_sa import Settings, maximise


def search(function, iterations, **settings):
    steps = maximise(
        function, [[-10] * 5, [10] * 5], np.random.default_rng(0), Settings(20, **settings)
    )
    return list(islice(steps, iterations))


def test_finds_the_top_of_a_bowl_and_never_loses_its_best():
    history = search(lambda points, floor: -((points - 3) ** 2).sum(axis=1), 200)
    assert history[-1].position == pytest.approx([3] * 5, abs=1e-3)
    assert (np.diff([best.value for best in history]) >= 0).all()


def test_counts_the_annealing_passes_and_shrinks_the_space_towards_the_best():
    visited = []

    def flat(points, floor):
        visited.append(points.copy())
        return np.zeros(len(points))

    best = search(flat, 51, reduction=0.5)[-1]
    assert best.evaluations == 20 * len(visited) == 20 * (51 + 10)
    assert np.abs(visited).max() <= 10
    assert np.abs(visited[-1] - best.position).max() <= 20 * 0.5**9


@pytest.mark.parametrize("temperature", [0, 5])
def test_the_search_is_the_same_without_the_values_that_do_not_beat_their_floors(temperature):
    def terraces(points, floor):
        return -np.abs(points - 3).sum(axis=1).round()

    def lazy(points, floor):
        return np.where(terraces(points, floor) > floor, terraces(points, floor), -np.inf)

    ends = [search(each, 60, patience=2, temperature=temperature) for each in (terraces, lazy)]
    assert np.array_equal(*([best.position for best in history] for history in ends))
