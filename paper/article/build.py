"""Typesets the article. The same results and parameters give the same bytes."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typst

from batchsched.support.atomic import replacing
from paper.article import numbers, tables
from paper.present import findings, optimum
from paper.present.fair_test import FairTest
from paper.present.results import Results

SOURCE = Path("article", "article.typ")
PDF = Path("article", "article.pdf")


def contents(project: Path, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """All that the Typst source is told. It holds no result of its own."""
    results, figures = Results(project / "data"), project / "figures"
    return {
        "params": dict(parameters),
        "setting": numbers.setting(parameters),
        "agreement": numbers.agreement(results),
        "optimum": optimum.facts(results),
        "fair": tables.with_minus_signs(FairTest(results.data).facts()),
        "reacting": numbers.reacting(tables.stored(figures, "report_feedback")),
        "untrained": findings.untrained(results),
        "ties": numbers.ties(results),
        "methods": numbers.methods(results),
        "risk": numbers.risk(results),
        "wrong_model": numbers.wrong_model(results),
        "open": numbers.open_settings(results),
        "speed": numbers.speed(results),
        "optimisers": numbers.optimisers(results),
        "tables": tables.every_table(results, figures),
    }


def typeset(project: Path, data: Mapping[str, Any]) -> bytes:
    return typst.compile(
        str(project / SOURCE),
        root=str(project),
        sys_inputs={"data": json.dumps(data)},
        ignore_system_fonts=True,
        format="pdf",
    )


def write_article(project: Path, parameters: Mapping[str, Any]) -> None:
    pdf = typeset(project, contents(project, parameters))
    with replacing(project / PDF) as scratch:
        scratch.write_bytes(pdf)
