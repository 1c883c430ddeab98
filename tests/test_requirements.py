"""What can be said of the pins without a network. .ci/pins.py resolves them for each platform."""

import re
import runpy
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from plants import ROOT

SCRIPT = runpy.run_path(str(ROOT / ".ci" / "pins.py"))
MINORS = SCRIPT["MINORS"]
TEXT = (ROOT / "requirements.txt").read_text("utf-8")
PINS = [SCRIPT["key"](pin) for pin in SCRIPT["parse"](TEXT)]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_every_dependency_is_pinned_within_its_range():
    lines = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])
    for wanted in map(Requirement, lines):
        if wanted.name != PROJECT["name"]:
            versions = [version for name, version in PINS if name == canonicalize_name(wanted.name)]
            assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_pins_leave_the_index_and_the_build_of_pytorch_to_the_user():
    assert not re.search(r"^-|://|\+c[pu]", TEXT, re.M)
    assert not [name for name, _ in PINS if re.match("nvidia|cuda|triton", name)]


def test_the_stated_pythons_are_those_that_are_checked():
    assert PROJECT["requires-python"] == f">={MINORS[0]}"
    for name in ("requirements.txt", "docs/install.md"):
        assert f"Python {MINORS[0]} to {MINORS[-1]}" in (ROOT / name).read_text("utf-8")
    conda = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert any(f"python={minor}" in conda for minor in MINORS)
