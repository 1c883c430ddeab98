import re
import shutil

import pandas as pd
import pytest
import yaml
from plants import ROOT

from paper.article import build, numbers
from paper.parameters import read_parameters
from paper.present.results import Results

PARAMETERS = read_parameters(ROOT / "params.yaml")


@pytest.fixture(scope="module")
def data():
    return build.contents(ROOT, PARAMETERS)


@pytest.fixture(scope="module")
def pdf(data):
    return build.typeset(ROOT, data)


@pytest.fixture
def project(tmp_path):
    """Only what the stage says that it depends on."""
    for name in yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]["article"]["deps"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    return tmp_path


def test_it_has_8_to_12_pages(pdf):
    assert 8 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 12


def test_the_stages_dependencies_give_the_same_bytes_elsewhere(project, pdf):
    build.write_article(project, PARAMETERS)
    assert (project / build.PDF).read_bytes() == pdf
    assert b"CreationDate" not in pdf


def test_a_changed_result_changes_it(project, data, pdf):
    path = project / "data/results/optimisers.csv"
    runs = pd.read_csv(path)
    runs.loc[runs["optimiser"] == "PSO-SA", "training"] -= 1000
    runs.to_csv(path, index=False)
    changed = data | {"optimisers": numbers.optimisers(Results(project / "data"))}
    assert changed["optimisers"]["random"]["verdict"] == "worse than"
    assert build.typeset(project, changed) != pdf


def test_a_changed_parameter_changes_it(data, pdf):
    wider = PARAMETERS | {"widths": [20, 8, 4]}
    assert numbers.setting(wider)["weights"] > data["setting"]["weights"]
    assert build.typeset(ROOT, data | {"params": wider}) != pdf


def test_the_counts_are_of_the_policy_alone(data):
    counts = [data["agreement"][name] for name in ("picked", "median", "picked_2", "median_2")]
    assert [count.split()[-1] for count in counts] == ["22", "22", "8", "8"]
    both_sides = data["agreement"]["either_side"]
    assert [both_sides[name].split()[-1] for name in ("milp", "both")] == ["16", "32"]


def test_it_builds_with_the_opposite_findings_and_with_no_feasible_policy(data, pdf):
    def opposite(facts):
        if isinstance(facts, dict):
            return {name: opposite(each) for name, each in facts.items()}
        return not facts if isinstance(facts, bool) else facts

    assert build.typeset(ROOT, opposite(data)) != pdf
    assert build.typeset(ROOT, data | {"reacting": numbers.reacting(pd.DataFrame())}) != pdf


def test_the_bibtex_agrees_with_the_citation_file():
    package = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    bibtex, paper = (
        re.sub("[{}]", "", (ROOT / "CITATION.bib").read_text()),
        package["references"][0],
    )
    names = [f"{each['family-names']}, {each['given-names']}" for each in paper["authors"]]
    for text in (package["title"], package["version"], paper["title"], paper["doi"], *names):
        assert text in bibtex
