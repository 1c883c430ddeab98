import json
import re

import pandas as pd
import pytest
import yaml
from dependencies import ROOT, sources_of

from batchsched import InputError
from batchsched.paper.parameters import read_parameters
from batchsched.paper.present.export import latex

STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PARAMETERS = read_parameters(ROOT / "params.yaml")


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stage_depends_on_all_the_code_and_parameters_that_its_notebook_reads(notebook):
    (stage,) = (stage for stage in STAGES.values() if notebook.stem in stage["cmd"])
    for source in sources_of(notebook):
        assert any(source.startswith(dependency) for dependency in stage["deps"]), source
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))
    names = re.findall(r"^(\w+) =", "".join(cell["source"]), re.MULTILINE)
    given_by_the_stage = {"out", "data", "method", "instance", "dask_scheduler"}
    assert set(names) - given_by_the_stage == set(stage.get("params", []))


def test_changing_a_plot_retrains_nothing():
    for name in ("train", "milp", "baselines", "optimisers", "trade_off", "check"):
        assert not [each for each in STAGES[name]["deps"] if re.search("plots|present", each)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("population", "populaton", 'line 4: unknown parameter "populaton". Did you mean'),
        ("population:", "population: many #", "population must be a whole number"),
        ("beta:", "beta: 2 #", "beta must be above 0"),
        ("beta:", "seed: 1\nbeta:", '"seed" is there twice'),
    ],
)
def test_a_wrong_parameter_stops_the_run(tmp_path, old, new, message):
    (tmp_path / "p.yaml").write_text((ROOT / "params.yaml").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_parameters(tmp_path / "p.yaml")


def test_executed_notebooks_hold_no_errors_paths_or_timestamps():
    executed = list((ROOT / "notebooks" / "executed").glob("*.ipynb"))
    assert len(executed) >= len(NOTEBOOKS)
    for path in executed:
        text = path.read_text(encoding="utf-8")
        assert not re.search(
            r'"output_type": "error"|start_time|site-packages|[" ]/\w+/\w+/\w+\.', text
        )


def test_latex_keeps_text_as_text():
    assert r"a\_b \$5 \& 3\% & $-$1 \\" in latex(
        pd.DataFrame({"x": ["a_b $5 & 3%"], "y": ["-1"]}), "table_1"
    )
