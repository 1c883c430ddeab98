"""Training instance 1, E8, on one core: against the plain simulator, and the arithmetic's limit.

It counts processor time, so that other work on the machine matters little.
"""

import time
from itertools import islice
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

from batchsched import draw_scenarios, evaluate, load_plant, pso_sa, train
from batchsched.layers import WIDTHS, search_box
from batchsched.scenarios import generator
from batchsched.support.compiled import one_thread
from batchsched.training import Fitness

OPERATIONS_PER_EPISODE = 37_000  # the unfolded network's, over an episode of typical length
SIZE = 2000
SEEDS = 10


def timed(work, *arguments, **options):
    began = time.process_time()
    return work(*arguments, **options), time.process_time() - began


def limit():
    """At the best of five timings of NumPy's float32 matrix product."""
    matrix = np.ones((SIZE, SIZE), np.float32)
    seconds = min(timed(np.matmul, matrix, matrix)[1] for _ in range(5))
    return 2 * SIZE**3 / seconds / OPERATIONS_PER_EPISODE


def search_in_full(plant, full_mask, seed):
    """The search of `train`, with every policy's exact cost worked out."""
    fitness = Fitness(plant, draw_scenarios(plant, 50, seed=seed, stream="training"), full_mask)
    settings = pso_sa.Settings()
    box = search_box(plant, WIDTHS, settings.bound, settings.narrow_output)
    rng = generator(seed, "search")
    search = pso_sa.maximise(lambda points, floor: fitness(points), box, rng, settings)
    return list(islice(search, 150))[-1]


def main():
    plant = load_plant("instance1")
    scenarios, most = draw_scenarios(plant, 500), limit()
    print(f"The limit: {most:,.0f} episodes/s")
    train(plant, iterations=1)  # compiles
    for full_mask in (True, False):
        rows = []
        for seed in range(SEEDS):
            run, seconds = timed(train, plant, full_mask=full_mask, seed=seed)
            best, in_full = timed(search_in_full, plant, full_mask, seed)
            assert (best.position == run.policy.weights).all()
            rows.append((seconds, in_full, run.episodes / in_full))
        (seconds, in_full, rate), policy = map(median, zip(*rows, strict=True)), run.policy
        evaluate(plant, policy.__call__, scenarios[:1])  # loads PyTorch
        plain, plain_seconds = timed(evaluate, plant, policy.__call__, scenarios)
        differ = (plain.completion != evaluate(plant, policy, scenarios).completion).any(axis=1)
        print(
            f"full_mask={full_mask}: median of {SEEDS} runs {seconds:.2f} s. With no policy "
            f"dropped {in_full:.2f} s, {rate:,.0f} episodes/s, {rate / most:.0%} of the limit, "
            f"{rate * plain_seconds / len(scenarios):,.0f} times the plain simulator, "
            f"from which {differ.sum()} of {len(differ)} episodes differ"
        )


if __name__ == "__main__":
    with one_thread(), threadpool_limits(1):
        main()
