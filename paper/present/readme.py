"""The README's findings, in words that need no knowledge of the paper."""

import re
import textwrap
from pathlib import Path

import pandas as pd

from batchsched.instances.experiments import E_CASES, UNCERTAIN
from batchsched.support.atomic import write_text
from paper.present import agreement, claims, optimum
from paper.present.fair_test import FairTest
from paper.present.results import Results


def three_findings(results: Results) -> list[str]:
    """For the README's first screen."""
    exact, fair = optimum.facts(results), FairTest(results.data).facts()
    best, usual = (agreement.counts(results)[name] for name in ("picked", "median"))
    numbers = "Its numbers mostly hold" if best.near > 0.75 * best.total else "Many numbers differ"
    plant = (
        "**Its smaller plant cannot test the idea.** We solved it exactly: no scheduler is "
        "measurably cheaper on average than one fixed plan, which never reacts."
        if exact["is_a_plan"]
        else "**Its smaller plant is not settled.** Reacting may pay there."
    )
    reached = "finds that plan" if exact["rl_reaches"] else "does not always find that plan"
    needs = "needs a stricter rule" if fair["paper_fails"] else "can be judged"
    return [
        f"**{numbers}.** {best.near} of the network's {best.total} average costs are within "
        f"{agreement.NEAR:.0%} of the printed ones with our best training run, picked by a rule "
        f"that we set after the first results. With a typical run, {usual.near} are.",
        f"{plant} To its credit, the paper's method {reached}.",
        f"**Where reacting pays, the method {needs}.** On small plants that we built so that it "
        f"does, the network as published {'is' if fair['paper_fails'] else 'need not be'} dearer "
        "than a fixed plan. If units take turns, and never share an order, it takes "
        f"{fair['share']['full']} of the possible gain, or {fair['share']['median']} with a "
        "typical run."
        + " A network with no inputs typically does as well."
        * fair["blind_is_as_good"],
    ]


def headline(results: Results) -> list[str]:
    means = results.picked["mean"].unstack().loc[E_CASES]
    small = means.loc[1].loc[UNCERTAIN, "rl"].mean()
    over_ties = small / results.milp_over_ties(UNCERTAIN).returns.mean() - 1
    over_best = small / results.milp_over_ties(UNCERTAIN, 0).returns.mean() - 1
    at_best = "the same as" if abs(over_best) < 5e-4 else f"{_than(over_best)} than"
    large = (means.loc[2, "rl"] / means.loc[2, "milp"] - 1).mean()
    times = results.reference_times.groupby("instance").sum()
    speed = [float(f"{ratio:.1g}") for ratio in times["solver"] / times["forward"]]
    over_ours = [float(f"{ratio:.1g}") for ratio in times["selection"] / times["rl"]]
    tail = claims.cvar_beats_mean(results)
    tail_gain = "brings no clear gain over training for the average on its plant"
    if tail.conclusion == claims.YES:
        tail_gain = f"makes those cheaper {tail.brief}"
    return [
        optimum.in_words(results),
        FairTest(results.data).in_words(),
        _fixed_schedules(results, (means["plan"] / means["rl"] - 1).mean()),
        f"With 8 orders, the learned scheduler costs {_than(over_ties)} than the solver. But "
        "several schedules tie for the solver's optimum, and it may return any. The learned "
        f"scheduler costs {at_best} the best of these ties. With 15 orders it costs "
        f"{_than(large)} than the solver, where the paper has about 2% more.",
        f"Training for the worst cases, which is the paper's theme, {tail_gain}.",
        _near_the_printed_means(results),
        f"It decides roughly {speed[0]:.0f} times faster than the solver with 8 orders, and "
        f"{speed[1]:.0f} times with 15. Against the quicker model with which we replan, the "
        f"factors are roughly {over_ours[0]:.0f} and {over_ours[1]:.0f}.",
        "The paper's way of training, PSO-SA, fits its training cases "
        f"{_against(results, 'random')} random search does, and "
        f"{_against(results, 'PSO')} a plain particle swarm does.",
    ]


def _fixed_schedules(results: Results, plan_over_rl: float) -> str:
    picked = results.blind[results.blind["picked"]]
    share = picked["as_nominal"].sum() / max(picked["returns"].map(len).sum(), 1)
    verdict = "are in effect fixed schedules" if share > 0.95 else "do not always keep one schedule"
    return (
        f"On the paper's plants, the schedulers that we trained {verdict}: in {share:.1%} of the "
        "test cases they make the very schedule that they make when nothing goes wrong. We have "
        "not seen the authors' networks. The best fixed plan, which we find exactly, "
        f"costs {_than(plan_over_rl)} on average."
    )


def _near_the_printed_means(results: Results) -> str:
    found = agreement.counts(results)
    best, usual, large, milp, both = (
        found[name] for name in ("picked", "median", "median_2", "milp", "both")
    )
    return (
        f"With the best of {results.runs['seed'].nunique()} training runs, {best.near_or_better} "
        f"of the learned scheduler's {best.total} average costs are within {agreement.NEAR:.0%} of "
        f"the printed ones or better, and {best.near} if better counts as a miss too. With the "
        f"median run, {usual.near_or_better} and {usual.near} are; with 15 orders, "
        f"{large.near_or_better} and {large.near} of {large.total}. On either side, {milp.near} of "
        f"the solver's {milp.total} agree, and {both.near} of the {both.total} in the paper's two "
        "main tables. We settled the rule for picking the best run after the first results."
    )


def our_question(results: Results) -> str:
    found = claims.uses_feedback(results)
    answer = {
        claims.YES: "It does",
        claims.IN_PART: "On one plant it does",
        claims.NO: "It does not",
    }
    return textwrap.fill(
        "One question is ours, and no claim of the paper: does the learned scheduler gain by "
        f"reacting? {answer[found.conclusion]}. Against following its own first schedule blindly, "
        f"it gains {found.brief} on the two plants.",
        100,
    )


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


def verdicts(results: Results) -> str:
    rule = f"{claims.SAME_NUMBER} F_LB is a lower bound on the chance that the rules are kept."
    parts = (
        table(claims.verdicts_in_brief(results)),
        textwrap.fill(rule, 100),
        our_question(results),
    )
    return "{}\n{}\n\n{}\n".format(*parts)


def update(path: Path, **parts: str) -> None:
    """Rewrite what stands between the comments `name` and `/name`."""
    if path.is_file():
        text = path.read_text(encoding="utf-8")
        for name, part in parts.items():
            before, _, after = re.split(rf"<!-- /?{name} -->\n", text)
            text = f"{before}<!-- {name} -->\n{part}<!-- /{name} -->\n{after}"
        write_text(path, text)
