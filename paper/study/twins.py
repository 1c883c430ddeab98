"""Whether the compiled rollouts, which training runs on, still do what the plain code says."""

import numpy as np

from batchsched import simulator
from batchsched.evaluation import evaluate
from batchsched.instances.experiments import experiment_plant
from batchsched.layers import UNDAMPED, WIDTHS, Widths, input_scaling, search_box
from batchsched.plant import Plant
from batchsched.policy import policy_for
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import draw_scenarios
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError

PROBES = 16  # policies under each mask
STEADY = 4  # of them always want one order on all units, which puts the penalty to the test
# The twin works in float32, so an output that lies all but midway between two controls may round
# the other way. That is rare, while an edit changes the episodes of many probes. A steady
# probe's output is far from midway, so it has no such excuse.
EXCUSED = 1


def check_twins(widths: Widths = WIDTHS) -> None:
    """Refuse to go on if an edit to the network, the rules or the reward has reached only one."""
    plant = experiment_plant(2, "E8")
    scenario, probes = draw_scenarios(plant, 1, stream="training"), _probes(plant, widths)
    for full_mask in (False, True):
        twin = Rollouts(plant, scenario, full_mask, input_scaling(plant, UNDAMPED), widths)(probes)
        if not np.allclose(
            twin.cost, simulator.cost_in_steps(plant, twin.completion, scenario.due)
        ):
            raise _disagreement(
                "the cost of a schedule", "simulator.py", "episodes.py and bounds.py"
            )
        differs = []
        for weights, completion, penalty in zip(probes, twin.completion, twin.penalty, strict=True):
            policy = policy_for(plant, weights, full_mask, widths, UNDAMPED, compiled=False)
            try:
                plain = evaluate(plant, policy, scenario)
            except RuntimeError as error:  # from PyTorch, if the weights do not fit the layers
                raise _disagreement(
                    "the layers", "network.py and layers.py", "neurons.py"
                ) from error
            same_ends = (plain.completion == completion).all()
            differs.append(not (same_ends and np.allclose(plain.penalty, penalty)))
        if any(differs[:STEADY]) or sum(differs) > EXCUSED:
            raise _disagreement(
                f"the schedules or penalties of {sum(differs)} of {PROBES} trial policies",
                "network.py, policy.py, masks.py or simulator.py",
                "neurons.py, choices.py or episodes.py",
            )


def _probes(plant: Plant, widths: Widths) -> FloatArray:
    """Weights that keep the neurons responsive, and a memory in which rounding errors fade."""
    (linear, recurrent, sigmoid), units = widths, len(plant.units)
    lower, upper = search_box(plant, widths, 6, narrow_output=True)
    probes = np.random.default_rng(0).uniform(lower, upper, (PROBES, len(lower)))
    memory_ends = len(lower) - (recurrent + 1) * sigmoid - (sigmoid + 1) * units
    memory_begins = memory_ends - recurrent**2
    probes[:, :memory_begins] /= 6 * linear**0.25
    probes[:, memory_begins:memory_ends] /= 6 * recurrent
    probes[:STEADY, memory_ends:] = 0
    probes[:STEADY, -units:] = np.linspace(0.1, 5.3, STEADY)[:, None]
    return probes


def _disagreement(about: str, plain: str, twin: str) -> InputError:
    return InputError(
        f"The plain code and its compiled twin disagree on {about}. Training runs on the twin, "
        f"so it would not follow an edit to {plain} in src/batchsched. Make the same edit to "
        f"{twin} in src/batchsched/rollouts, or undo it. To try it on the plain code alone, "
        "call train(plant, compiled=False) with a small budget."
    )
