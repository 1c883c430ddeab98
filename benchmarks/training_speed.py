"""Episodes a second on instance 1, E8: against the plain simulator, and the arithmetic's limit."""

import time
from statistics import median

import numpy as np

from batchsched import draw_scenarios, evaluate, load_plant, train

OPERATIONS_PER_EPISODE = 37_000  # the unfolded network's, over an episode of typical length
SIZE = 2000


def limit():
    """At the best of five timings of NumPy's float32 matrix product, on all cores."""
    matrix, seconds = np.ones((SIZE, SIZE), np.float32), []
    for _ in range(5):
        began = time.perf_counter()
        matrix @ matrix
        seconds.append(time.perf_counter() - began)
    time.sleep(1)  # until BLAS's threads stop spinning
    return 2 * SIZE**3 / min(seconds) / OPERATIONS_PER_EPISODE


def main():
    plant = load_plant("instance1")
    scenarios, most = draw_scenarios(plant, 500), limit()
    print(f"The limit: {most:,.0f} episodes/s")
    for full_mask in (True, False):
        runs = [train(plant, full_mask=full_mask, seed=seed) for seed in range(10)]
        rate, policy = median(run.episodes / run.seconds for run in runs), runs[0].policy
        evaluate(plant, policy.__call__, scenarios[:1])  # loads PyTorch
        began = time.perf_counter()
        plain = evaluate(plant, policy.__call__, scenarios)
        plain_rate = len(scenarios) / (time.perf_counter() - began)
        differ = (plain.completion != evaluate(plant, policy, scenarios).completion).any(axis=1)
        print(
            f"full_mask={full_mask}: median of 10 runs {median(r.seconds for r in runs):.2f} s, "
            f"{rate:,.0f} episodes/s, 1/{most / rate:.1f} of the limit, "
            f"{rate / plain_rate:,.0f} times the plain simulator, "
            f"from which {differ.sum()} of {len(differ)} episodes differ"
        )


if __name__ == "__main__":
    main()
