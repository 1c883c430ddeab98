"""Does a small network over the features of `learned` do better than their weighted sums?

The network's outputs are added to those sums, so it starts level with `learned`. Rollouts teach it,
CMA-ES tunes it, and it is judged on generated plants that neither policy has met.
"""

import argparse
import time
from itertools import islice

import numpy as np
import torch
from network_kernels import (
    ALWAYS,
    HIDDEN,
    INPUTS,
    LINEAR_PASS,
    LINEAR_SCORE,
    ROW,
    Lessons,
    NetworkRule,
    play_with_network,
    try_every_choice,
)

from batchsched.metrics import paired_interval
from batchsched.scenarios import Stream, draw_scenarios
from batchsched.support.arrays import FloatArray
from batchsched.tool.benchmark.generated_plants import TRAINING, mixed_designs, plant_of
from batchsched.tool.benchmark.shared_policy import PLAN_EFFORT, mean_log
from batchsched.tool.benchmark.varied_plants import varied_plant
from batchsched.tool.engine.loop import Futures, Trace, new_trace
from batchsched.tool.engine.playing import futures_of
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedulers.built_in import shipped_weights
from batchsched.tool.schedulers.dispatcher import CALMS, Dispatcher
from batchsched.tool.schedulers.features import CALM_AT, in_full
from batchsched.tool.schedulers.lookahead import LookaheadDecider
from batchsched.tool.schedulers.tuning import evolve

UNSEEN = 30_000  # the first seed of the plants on which the network is judged
MOST_ORDERS = 80  # Rollouts are slow on larger plants.
OUTPUT_AT = HIDDEN * INPUTS  # A network is one vector: its hidden layer, and then its output layer.
NO_NETWORK = np.zeros(OUTPUT_AT + 2 * HIDDEN)  # With it, the policy is `learned`.
LESSONS_EACH, EPOCHS, HELD_BACK = 150, 300, 0.2
PLANTS_AT_A_TIME, POPULATION, STEP = 24, 12, 0.3
ORDERS_TO_TUNE, ORDERS_TO_SELECT, TEST_SCENARIOS = 150, 1500, 100


class NetworkDispatcher(Dispatcher):
    """Its weights are those of `learned`, a calm, and then a network."""

    def __init__(self, plant: ExtendedPlant) -> None:
        super().__init__(plant, PLAN_EFFORT)

    def futures(self, orders: int, stream: Stream, seed: int = 0) -> Futures:
        """Scenarios that have about so many orders in all."""
        count = max(orders // len(self.plant.orders), 2)
        return futures_of(self.plant, draw_scenarios(self.plant, count, seed=seed, stream=stream))

    def _arguments(self, weights: FloatArray, futures: Futures) -> tuple:
        hidden, output = np.split(weights[CALM_AT + 1 :], [OUTPUT_AT])
        rule = NetworkRule(
            *self.rule(weights),
            calm=self.calm(weights),
            hidden=hidden.reshape(HIDDEN, INPUTS),
            output=output.reshape(2, HIDDEN),
            rows=np.zeros((*self.traits.modes.shape, ROW)),
        )
        guard, trace = self.guard_for(rule), new_trace(self.packed, len(futures.due))
        known, memory = self._origin.copy(), self.new_memory(guard)
        return rule, guard, futures, self._origin, known, memory, trace

    def play(self, weights: FloatArray, futures: Futures) -> Trace:
        play_with_network(*(arguments := self._arguments(weights, futures)))
        return arguments[-1]

    def best_calm(self, network: FloatArray, calms: tuple[float, ...]) -> float:
        futures = self.futures(ORDERS_TO_SELECT, "selection")
        return min(calms, key=lambda calm: self.costs(policy(calm, network), futures).mean())

    def lessons(self, calm: float) -> Lessons:
        """The savings are shares of the plant's cost, so that each plant counts alike."""
        weights, futures = policy(calm, NO_NETWORK), self.futures(2 * LESSONS_EACH, "training")
        sandbox = LookaheadDecider(self.plant, in_full(weights))._sandbox
        lessons = Lessons(*np.zeros((2, LESSONS_EACH, ROW)), np.zeros(LESSONS_EACH))
        count = try_every_choice(*self._arguments(weights, futures), sandbox, lessons)
        lessons.saving[:] /= self.costs(weights, futures).mean() + 5 * self.traits.typical
        return Lessons._make(part[:count] for part in lessons)


def policy(calm: float, network: FloatArray) -> FloatArray:
    return np.r_[shipped_weights()[:CALM_AT], calm, network]


def generated(count: int, first_seed: int) -> list[NetworkDispatcher]:
    """The two kinds of plant on which `learned` is trained, in turn."""
    designs = [each for each in mixed_designs(5 * count, first_seed) if each.orders <= MOST_ORDERS]
    return [
        NetworkDispatcher(plant)
        for number, design in enumerate(designs[: count // 2])
        for plant in (plant_of(design), varied_plant(first_seed + number))
    ]


def margins(network: torch.nn.Module, lessons: Lessons) -> torch.Tensor:
    """By how much the policy prefers each choice: to the next best, or else to idling."""
    taken, other = (torch.tensor(rows).nan_to_num() for rows in lessons[:2])
    added, added_to_other = network(taken[:, :INPUTS]), network(other[:, :INPUTS])
    lead = taken[:, LINEAR_SCORE] + added[:, 0] - other[:, LINEAR_SCORE] - added_to_other[:, 0]
    return torch.where(other[:, ALWAYS] == 1, lead, -taken[:, LINEAR_PASS] - added[:, 1])


def taught(by_plant: list[Lessons], seed: int) -> FloatArray:
    """A logistic loss, weighted by what is at stake. Plants that are held back say when to stop."""

    def pooled(some: list[Lessons]) -> Lessons:
        lessons = Lessons._make(map(np.concatenate, zip(*some, strict=True)))
        has_a_say = (lessons.next_best[:, ALWAYS] == 1) | ~np.isnan(lessons.taken[:, LINEAR_PASS])
        return Lessons._make(part[has_a_say] for part in lessons)

    def loss(lessons: Lessons) -> torch.Tensor:
        saving = torch.tensor(lessons.saving).clip(-0.1, 0.1)  # A stranded order would swamp all.
        wrongness = saving.sign() * margins(network, lessons) * log_sharpness.exp()
        return (saving.abs() * torch.nn.functional.softplus(wrongness)).sum() / saving.abs().sum()

    torch.manual_seed(seed)
    hidden = torch.nn.Linear(INPUTS, HIDDEN, bias=False)
    output = torch.nn.Linear(HIDDEN, 2, bias=False)
    network = torch.nn.Sequential(hidden, torch.nn.Softsign(), output).double()
    torch.nn.init.zeros_(output.weight)
    log_sharpness = torch.tensor(-1.0, requires_grad=True)
    optimiser = torch.optim.AdamW([*network.parameters(), log_sharpness], 0.02, weight_decay=0.05)
    first_kept = max(round(HELD_BACK * len(by_plant)), 1)
    held_back, kept, epochs = pooled(by_plant[:first_kept]), pooled(by_plant[first_kept:]), []
    for _ in range(EPOCHS):
        optimiser.zero_grad()
        loss(kept).backward()
        optimiser.step()
        with torch.no_grad():
            vector = torch.nn.utils.parameters_to_vector(network.parameters())
            epochs.append((loss(held_back).item(), vector.numpy().copy()))
    least, vector = min(epochs, key=lambda epoch: epoch[0])
    print(f"{len(kept.saving)} lessons; held back, the loss went {epochs[0][0]:.3f} to {least:.3f}")
    return vector


def tuned(
    network: FloatArray, plants: dict[NetworkDispatcher, float], generations: int, seed: int
) -> FloatArray:
    """CMA-ES on the output layer, with other plants and new scenarios in each generation."""

    def whole(output: FloatArray) -> FloatArray:
        return np.r_[network[:OUTPUT_AT], output]

    def cost(output: FloatArray) -> float:
        return mean_log(
            [
                (each.costs(policy(plants[each], whole(output)), drawn).mean(), each.traits.typical)
                for each, drawn in sample
            ]
        )

    rng, centres = np.random.default_rng(seed), []
    search = evolve(cost, network[OUTPUT_AT:], STEP, POPULATION, seed)
    for number in range(generations):
        chosen = islice(rng.permutation(np.array(list(plants))), PLANTS_AT_A_TIME)
        sample = [(each, each.futures(ORDERS_TO_TUNE, "training", number + 1)) for each in chosen]
        centres.append(next(search).centre)
    return whole(np.mean(centres[-max(generations // 4, 1) :], axis=0))


def judge(networks: dict[str, FloatArray], plants: list[NetworkDispatcher]) -> None:
    """Each policy gets the calm that suits it. The interval is over the plants."""
    costs = np.zeros((len(plants), 1 + len(networks)))
    for row, each in zip(costs, plants, strict=True):
        futures = each.futures(TEST_SCENARIOS * len(each.plant.orders), "test")
        for column, network in enumerate([NO_NETWORK, *networks.values()]):
            row[column] = each.costs(
                policy(each.best_calm(network, CALMS), network), futures
            ).mean()
    for name, ratios in zip(networks, costs[:, 1:].T / costs[:, 0], strict=True):
        mean = "{:.3f} ({:.3f} to {:.3f})".format(*paired_interval(np.mean, ratios))
        print(
            f"{name}, over learned: mean {mean}, median {np.median(ratios):.3f}, from "
            f"{ratios.min():.2f} to {ratios.max():.2f}; cheaper on {(ratios < 1).sum()} and dearer "
            f"on {(ratios > 1).sum()} of {len(ratios)} plants"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=60, help="to train on")
    parser.add_argument("--unseen", type=int, default=40, help="plants to judge on")
    parser.add_argument("--generations", type=int, default=80)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    torch.set_num_threads(1)

    def report(stage: str) -> None:
        print(f"{stage} after {time.process_time():.0f} s of processor time", flush=True)

    plants = generated(arguments.plants, TRAINING)
    # At a calm of 1 the policy follows the plan, and there would be nothing to learn.
    calms = {each: each.best_calm(NO_NETWORK, CALMS[1:]) for each in plants}
    report("Planned")
    networks = {"Taught": taught([each.lessons(calms[each]) for each in plants], arguments.seed)}
    report("Taught")
    networks["Tuned"] = tuned(networks["Taught"], calms, arguments.generations, arguments.seed)
    report("Tuned")
    judge(networks, generated(arguments.unseen, UNSEEN))
    report("Judged")


if __name__ == "__main__":
    main()
