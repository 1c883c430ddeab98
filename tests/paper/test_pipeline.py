import ast
import json
import re
import subprocess
import sys
from importlib.util import find_spec

import pandas as pd
import pytest
import yaml
from plants import ROOT, two_orders

from batchsched import InputError
from paper.parameters import NAMES, read_parameters, widths_and_swarm
from paper.pipeline import comparison, notebooks
from paper.present.latex import latex

STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
STUDY_STAGES = {
    found[1]: stage
    for stage in STAGES.values()
    if (found := re.search(r"study (\w+)", stage["cmd"]))
}


def files_imported_by(code):
    """Those of paper/, however indirectly."""
    found, waiting = set(), [code]
    while waiting:
        for module in re.findall(r"^\s*from (paper[\w.]*) import", waiting.pop(), re.M):
            if (file := module.replace(".", "/") + ".py") not in found:
                found.add(file)
                waiting.append((ROOT / file).read_text("utf-8"))
    return found


@pytest.mark.parametrize("name", STUDY_STAGES)
def test_a_study_depends_on_its_code_and_parameters_and_on_no_figure(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    cells, stage = notebooks.read_notebook(name, study=True).cells, STUDY_STAGES[name]
    code = "\n".join(cell.source for cell in cells)
    assert {f"notebooks/{name}.ipynb", "src/batchsched", "requirements.txt"} <= set(stage["deps"])
    assert all(file.startswith(tuple(stage["deps"])) for file in files_imported_by(code))
    assert not [each for each in stage["deps"] if re.search("present|figures", each)]
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    read = {node.id for node in names if isinstance(node.ctx, ast.Load)} & set(NAMES)
    assert read - {"dask_scheduler"} == set(stage["params"])


def test_no_stage_depends_on_the_planner():
    assert not [dep for stage in STAGES.values() for dep in stage["deps"] if "planner" in dep]


def test_the_last_stage_runs_every_notebook_after_every_study():
    last = STAGES["notebooks"]
    for notebook in NOTEBOOKS:
        assert notebook.stem in last["cmd"] and f"notebooks/{notebook.name}" in last["deps"]
    made = {out for stage in STUDY_STAGES.values() for outs in stage["outs"] for out in outs}
    assert {out for out in made if out.startswith("data") and "$" not in out} <= set(last["deps"])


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
    assert all(stage["cmd"].startswith("python notebooks/run.py ") for stage in STAGES.values())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("population", "populaton", 'line 4: unknown parameter "populaton". Did you mean'),
        ("population:", "population: many #", "population must be a whole number"),
        ("batch_time_spread:", "batch_time_spread: 0.3 #", "must be 0.5, 1, 1.5"),
        ("  inertia:", "  inertia: -1 #", "inertia must be a number from 0"),
        ("beta:", "beta: 2 #", "beta must be above 0"),
        ("beta:", "seed: 1\nbeta:", 'duplicate key "seed"'),
    ],
)
def test_a_wrong_parameter_stops_the_run(tmp_path, old, new, message):
    (tmp_path / "p.yaml").write_text((ROOT / "params.yaml").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_parameters(tmp_path / "p.yaml")


def test_a_small_number_is_read_as_dvc_writes_it(tmp_path):
    text = (ROOT / "params.yaml").read_text().replace("temperature: 0.1", "temperature: 1e-05")
    (tmp_path / "p.yaml").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert read_parameters(tmp_path / "p.yaml")["swarm"]["temperature"] == 0.00001


def test_a_notebook_takes_its_widths_and_its_swarm_as_text():
    assert widths_and_swarm("[10,8,4]", "{reduction: 1e-1}") == ((10, 8, 4), {"reduction": 0.1})
    with pytest.raises(InputError, match="widths must be three whole numbers"):
        widths_and_swarm("[10,8]", {})


def test_executed_notebooks_hold_no_errors_paths_or_timestamps():
    executed = list(ROOT.glob("notebooks/executed/*.ipynb"))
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
@pytest.mark.skipif(not find_spec("batchsched_planner"), reason="The planner reads plant files.")
def test_papermill_hands_the_training_notebook_a_plant_file_and_widths(tmp_path):
    (plant := tmp_path / "plant.yaml").write_text(yaml.safe_dump(two_orders(batch_time_spread=1)))
    given = {"plant_file": plant, "iterations": 5, "widths": "[10,8,4]", "out": tmp_path}
    command = [sys.executable, "-m", "papermill", "notebooks/02_training.ipynb"]
    command += [tmp_path / "mine.ipynb", "--cwd", "notebooks"]
    command += [str(word) for pair in given.items() for word in ("-p", *pair)]
    subprocess.run(command, cwd=ROOT, check=True)
    # A plant of 2 orders on 1 unit has 7 inputs, and so 80 + 152 + 36 + 5 weights.
    assert "273 weights" in (tmp_path / "mine.ipynb").read_text("utf-8")
