import inspect

import pytest

from batchsched import InputError, evaluation, simulator
from batchsched.network import Network
from batchsched.policy import Policy
from paper.pipeline import notebooks
from paper.study.twins import check_twins


def edit(monkeypatch, owner, name, old, new):
    """As if the function's source had been changed."""
    function = getattr(owner, name)
    source = inspect.getsource(function)
    assert old in source
    scope = {}
    exec(
        "if True:\n" * source.startswith(" ") + source.replace(old, new),
        function.__globals__,
        scope,
    )
    monkeypatch.setattr(owner, name, scope[name])


@pytest.mark.parametrize("widths", [(10, 4, 2), pytest.param((10, 8, 4), marks=pytest.mark.slow)])
def test_the_twins_agree(widths):
    check_twins(widths)


def test_errors_far_above_float32s_do_not_part_them(monkeypatch):
    edit(monkeypatch, Policy, "_targets", "targets.numpy()", "targets.numpy() * (1 + 1e-5)")
    edit(monkeypatch, Network, "forward", "(memory))\n", "(memory)) + 1e-5\n")
    check_twins()


@pytest.mark.parametrize(
    ("owner", "name", "old", "new", "file"),
    [
        (Network, "forward", "torch.tanh", "torch.relu", "network.py"),
        (Network, "forward", "torch.sigmoid", "torch.tanh", "network.py"),
        (Network, "forward", " + self.elman_memory(memory)", "", "network.py"),
        (simulator, "cost_in_steps", "+ tardiness", "+ 2 * tardiness", "simulator.py"),
        (simulator.Simulator, "step", "math.hypot(*excess)", "sum(excess)", "simulator.py"),
    ],
)
def test_an_edit_to_the_plain_code_is_noticed(monkeypatch, owner, name, old, new, file):
    edit(monkeypatch, owner, name, old, new)
    monkeypatch.setattr(evaluation, "cost_in_steps", simulator.cost_in_steps)
    with pytest.raises(InputError, match=f"{file}.*rollouts.*compiled=False"):
        check_twins()


def test_the_pipeline_checks_once_for_each_state_of_the_code(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    notebooks.check_twins_once([10, 4, 2])
    edit(monkeypatch, Network, "forward", "torch.tanh", "torch.relu")
    notebooks.check_twins_once([10, 4, 2])
    (tmp_path / "src/batchsched").mkdir(parents=True)
    (tmp_path / "src/batchsched/network.py").write_text("edited")
    with pytest.raises(InputError, match="disagree"):
        notebooks.check_twins_once([10, 4, 2])
