"""The README's findings, in words that need no knowledge of the paper."""

import re
import textwrap
from pathlib import Path

import pandas as pd

from batchsched.paper.experiments import E_CASES, UNCERTAIN
from batchsched.paper.present import claims
from batchsched.paper.present.results import Results
from batchsched.support.atomic import write_text


def headline(results: Results) -> list[str]:
    extra = (results.picked["mean"] / results.printed["mean"] - 1).dropna()
    extra = extra[~extra.index.get_level_values("experiment").str.startswith("M")]
    near = (extra <= 0.03).sum()
    means = results.picked["mean"].unstack().loc[E_CASES]
    small = means.loc[1].loc[UNCERTAIN, "rl"].mean()
    small = small / results.milp_over_ties(UNCERTAIN).returns.mean() - 1
    large = (means.loc[2, "rl"] / means.loc[2, "milp"] - 1).mean()
    speed = [ratio for ratio, *_ in claims.speed_ups(results.reference_times, "solver", "forward")]
    fixed = (means["plan"] / means["rl"] - 1).mean()
    return [
        f"We rebuilt the paper's learned scheduler and its exact solver, and {near} of our "
        f"{len(extra)} average costs are within 3% of the printed ones, or better.",
        f"The learned scheduler costs {_than(small)} than the solver on the plant with 8 orders, "
        f"and {_than(large)} on the one with 15, where the paper has about 2% more.",
        f"It decides about {min(speed):.0f} to {max(speed):.0f} times faster than the solver.",
        f"One fixed plan, which never reacts, {'does as well' if fixed < 0.01 else 'does worse'} "
        f"on these plants: on average it costs {_than(fixed)} than the learned scheduler.",
        f"The paper's way of training, PSO-SA, is {_against(results, 'random')} random search, and "
        f"{_against(results, 'PSO')} a plain particle swarm.",
    ]


def _than(share: float) -> str:
    return f"{abs(share):.1%} {'more' if share > 0 else 'less'}"


def _against(results: Results, rival: str) -> str:
    wins, losses, chance = claims.sign_test(results, ("PSO-SA", rival))
    if chance > 0.05:
        return "not clearly better than" if wins >= losses else "no better than"
    return "better than" if wins > losses else "worse than"


def bullets(sentences: list[str]) -> str:
    return "".join(textwrap.fill(f"- {s}", 100, subsequent_indent="  ") + "\n" for s in sentences)


def table(frame: pd.DataFrame) -> str:
    rows = [frame.columns, ["---"] * frame.shape[1], *frame.to_numpy()]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def update(path: Path, **parts: str) -> None:
    """Rewrite what stands between the comments `name` and `/name`."""
    if path.is_file():
        text = path.read_text(encoding="utf-8")
        for name, part in parts.items():
            before, _, after = re.split(rf"<!-- /?{name} -->\n", text)
            text = f"{before}<!-- {name} -->\n{part}<!-- /{name} -->\n{after}"
        write_text(path, text)
