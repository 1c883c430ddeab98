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
    at_best = means.loc[1].loc[UNCERTAIN, "rl"].mean()
    at_best = at_best / results.milp_over_ties(UNCERTAIN, 0).returns.mean() - 1
    ratios = claims.speed_ups(results.reference_times, "solver", "forward")
    speed = [float(f"{ratio:.1g}") for ratio, *_ in ratios]
    fixed = (means["plan"] / means["rl"] - 1).mean()
    return [
        f"We rebuilt the paper's learned scheduler and its exact solver, and with the best of "
        f"{results.runs['seed'].nunique()} training runs, {near} of the {len(extra)} average costs "
        "in its main experiments are within 3% of the printed ones, or better.",
        f"The learned scheduler costs {_than(small)} than the solver on the plant with 8 orders "
        f"({'the same as' if abs(at_best) < 5e-4 else _than(at_best) + ' than'} the best of the "
        f"solver's equally good plans), and {_than(large)} on the one with 15, where the paper has "
        "about 2% more.",
        f"It decides roughly {speed[0]:.0f} times faster than the solver on the first, and "
        f"{speed[1]:.0f} times on the second.",
        f"One fixed plan, which never reacts, {'does as well' if fixed < 0.01 else 'does worse'} "
        f"on these plants: on average it costs {_than(fixed)} than the learned scheduler.",
        "The paper's way of training, PSO-SA, fits its training cases "
        f"{_against(results, 'random')} "
        f"random search does, and "
        f"{_against(results, 'PSO')} a plain particle swarm does.",
    ]


def _than(share: float) -> str:
    return f"{abs(share):.1%} {'more' if share > 0 else 'less'}"


def _against(results: Results, rival: str) -> str:
    wins, losses, chance = claims.sign_test(results, ("PSO-SA", rival))
    if chance > 0.05:
        return "about as well as"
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
