import ast
import json
import re
import shutil
import sys

import pandas as pd
import pytest
import yaml
from plants import ROOT, two_orders

from batchsched import InputError
from paper.parameters import read_parameters
from paper.pipeline import comparison, notebooks, sources
from paper.pipeline.pipelines import PAPER, STUDIES, pipeline_in
from paper.present.latex import latex

PACKAGE = ROOT / "src" / "batchsched"
FOLDERS = [ROOT / pipeline.folder for pipeline in (PAPER, STUDIES)]
STAGES = {folder: yaml.safe_load((folder / "dvc.yaml").read_text())["stages"] for folder in FOLDERS}
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
STUDY_STAGES = {
    found[1]: (folder, stage)
    for folder in FOLDERS
    for stage in STAGES[folder].values()
    if (found := re.search(r"study ([\w-]+)", stage["cmd"]))
}


def study_code(name, monkeypatch):
    monkeypatch.chdir(STUDY_STAGES[name][0])
    return notebooks.code_of(notebooks.read_notebook(name, study=True))


@pytest.mark.parametrize("name", STUDY_STAGES)
def test_a_study_depends_on_its_code_and_parameters_and_on_no_figure(name, monkeypatch):
    code, (folder, stage) = study_code(name, monkeypatch), STUDY_STAGES[name]
    assert f"data/sources/{name}.txt" in stage["deps"]
    assert f"notebooks/{name.partition('-')[0]}.ipynb" in STAGES[folder]["check"]["deps"]
    parameters = read_parameters(folder / "params.yaml", pipeline_in(folder).parameters)
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    read = {node.id for node in names if isinstance(node.ctx, ast.Load)} & set(parameters)
    assert read - {"dask_scheduler"} == set(stage["params"])
    assert not [
        each for each in sources.reached(PACKAGE, code) if re.search("present|figures", each)
    ]


@pytest.mark.parametrize("folder", FOLDERS, ids=["paper", "studies"])
def test_the_last_stage_runs_every_notebook_after_every_study(folder):
    last = STAGES[folder]["notebooks"]
    for notebook in (folder / "notebooks").glob("*.ipynb"):
        assert notebook.stem in last["cmd"] and f"notebooks/{notebook.name}" in last["deps"]
    studies = [stage for where, stage in STUDY_STAGES.values() if where == folder]
    made = {out for stage in studies for outs in stage["outs"] for out in outs}
    assert {out for out in made if out.startswith("data") and "$" not in out} <= set(last["deps"])


@pytest.mark.parametrize("name", ["02_training", "07_optimisers", "08_trade_off"])
def test_training_reaches_nothing_of_the_tool(name, monkeypatch):
    reached = sources.reached(PACKAGE, study_code(name, monkeypatch))
    assert "pso_sa.py" in reached and not [each for each in reached if each.startswith("tool/")]


@pytest.mark.parametrize(
    ("file", "retrains"),
    [
        ("simulator.py", True),
        ("rollouts/neurons.py", True),
        ("policy_file.py", True),
        ("instances/instance2.yaml", True),
        ("tool/engine/timing.py", False),
        ("tool/files/plant_file.py", False),
        ("tool/search/moves.py", False),
    ],
)
@pytest.mark.slow
def test_which_changes_retrain(tmp_path, monkeypatch, file, retrains):
    code, copy = study_code("02_training", monkeypatch), tmp_path / "batchsched"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    with (copy / file).open("a") as source:
        source.write("# changed\n")
    assert (sources.listing(copy, code) != sources.listing(PACKAGE, code)) == retrains


@pytest.mark.parametrize(
    ("name", "text", "status", "message"),
    [
        ("figures/table_2.csv", "E8,-73.4\n", 0, "Identical tables: table_2\n"),
        ("figures/table_2.csv", "E8,-74.2\n", 1, "by at most 0.8 (line 1: -73.4 is now -74.2)"),
        ("figures/table_2.csv", "E8,none\n", 1, "the text of 1 of 1 lines"),
        ("figures/table_2.csv", None, 1, "was not made"),
        ("data/results/more.csv", "1\n", 1, "is new"),
        ("figures/table_5.csv", "0.3\n", 0, "this machine's own"),
    ],
)
def test_a_run_is_compared_with_the_results_it_came_with(
    tmp_path, monkeypatch, capsys, name, text, status, message
):
    monkeypatch.chdir(tmp_path)
    for folder in comparison.FOLDERS:
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "figures/table_2.csv").write_text("E8,-73.4\n")
    comparison.committed_results()
    (tmp_path / name).write_text(text) if text else (tmp_path / name).unlink()
    assert comparison.report(comparison.committed_results(), tmp_path) == status
    assert message in capsys.readouterr().out


@pytest.mark.slow
def test_a_users_own_python3_kernel_is_passed_over(tmp_path, monkeypatch):
    import nbformat

    (theirs := tmp_path / "kernels" / "python3").mkdir(parents=True)
    (theirs / "kernel.json").write_text(json.dumps({"argv": ["false"], "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    code = "out = ''\nimport sys\nprint(sys.prefix)"
    notebook.cells = [nbformat.v4.new_code_cell(code, metadata={"tags": ["parameters"]})]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, "notebooks/where.ipynb")
    notebooks.run_notebook("where", {})
    assert (
        nbformat.read("notebooks/executed/where.ipynb", 4).cells[0].outputs[0].text.strip()
        == sys.prefix
    )


def test_stages_name_no_program_that_windows_lacks():
    commands = [stage["cmd"] for stages in STAGES.values() for stage in stages.values()]
    assert all(re.match(r"python (\.\./)?notebooks/run.py ", command) for command in commands)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("population", "populaton", 'line 4: unknown parameter "populaton". Did you mean'),
        ("population:", "population: many #", "population must be a whole number"),
        ("batch_time_spread:", "batch_time_spread: 0.3 #", "must be 0.5, 1, 1.5"),
        ("  seeds:", "  seeds: 0 #", "frontier must give a whole number from 1"),
        ("beta:", "beta: 2 #", "beta must be above 0"),
        ("beta:", "seed: 1\nbeta:", '"seed" is there twice'),
    ],
)
def test_a_wrong_parameter_stops_the_run(tmp_path, old, new, message):
    (tmp_path / "p.yaml").write_text((ROOT / "params.yaml").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_parameters(tmp_path / "p.yaml")


def test_executed_notebooks_hold_no_errors_paths_or_timestamps():
    executed = [path for folder in FOLDERS for path in folder.glob("notebooks/executed/*.ipynb")]
    assert len(executed) >= len(NOTEBOOKS)
    for path in executed:
        text = path.read_text(encoding="utf-8")
        assert not re.search(
            r'"output_type": "error"|start_time|site-packages|[" ]/\w+/\w+/\w+\.', text
        )


def test_latex_keeps_text_as_text():
    assert r"a\_b \$5 \& 3\% & $-1$ \\" in latex(
        pd.DataFrame({"x": ["a_b $5 & 3%"], "y": ["-1"]}), "table_1", "A caption."
    )


def test_a_wide_table_is_split_and_not_shrunk():
    table = pd.DataFrame({"name": ["a", "b"]} | {f"F_LB {n}": "-1234.5" for n in range(20)})
    text = latex(table, "table_1", "A caption.")
    assert text.count(r"\begin{tabular}") > 1 and text.count("$-1234.5$") == 40
    assert "resizebox" not in text and r"$F_\mathrm{LB}$" in text


@pytest.mark.slow
def test_the_training_notebook_takes_a_plant_file(tmp_path, monkeypatch):
    (plant := tmp_path / "plant.yaml").write_text(yaml.safe_dump(two_orders(batch_time_spread=1)))
    (tmp_path / "notebooks").mkdir()
    shutil.copy(ROOT / "notebooks" / "02_training.ipynb", tmp_path / "notebooks")
    monkeypatch.chdir(tmp_path)
    given = {"plant_file": str(plant), "iterations": 5, "data": str(ROOT / "data")}
    notebooks.run_notebook("02_training", given)
    # A plant of 2 orders on 1 unit has 7 inputs, and so 80 + 60 + 10 + 3 weights.
    assert "153 weights" in (tmp_path / "notebooks/executed/02_training.ipynb").read_text("utf-8")
