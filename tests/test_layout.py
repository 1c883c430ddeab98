"""The layout that docs/source.md describes."""

from graphlib import TopologicalSorter

from plants import ROOT

from batchsched.paper.pipeline.sources import imported_by

PACKAGE = ROOT / "src" / "batchsched"
LAYERS = [
    "support",
    "floor plant timing scenarios simulator masks metrics evaluation",
    "layers network policy pso_sa training rollouts milp planner dispatch",
    "files plots",
    "paper",
    "reacting",
    "api",
    "__init__",
    "cli __main__",
]
IMPORTS = {
    path.relative_to(PACKAGE).as_posix(): set(imported_by(PACKAGE, path.read_text("utf-8")))
    for path in PACKAGE.rglob("*.py")
}


def layer(file):
    name = file.split("/")[0].removesuffix(".py")
    return next(number for number, names in enumerate(LAYERS) if name in names.split())


def test_imports_point_one_way_also_inside_functions():
    assert "rollouts/population.py" in IMPORTS["policy.py"]  # which is inside a function
    assert not [(a, b) for a in IMPORTS for b in IMPORTS[a] if layer(b) > layer(a)]


def test_no_modules_import_each_other():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(IMPORTS)


def test_the_loose_files_stay_short_and_the_map_names_everything():
    loose = list(PACKAGE.glob("[a-z]*.py"))
    assert sum(len(path.read_text("utf-8").splitlines()) for path in loose) < 1200
    page = (ROOT / "docs" / "source.md").read_text("utf-8")
    names = [path.name for path in loose] + [
        f"{p.parent.name}/" for p in PACKAGE.glob("*/__init__.py")
    ]
    assert not [name for name in names if f"`{name}`" not in page]
