"""What a plan or a scheduler is to keep low."""

from batchsched.evaluation import check_beta
from batchsched.support.errors import InputError


def worst_share(objective: str, beta: float) -> float:
    """Of the scenarios, whose mean cost is minimised. The mean is the CVaR of all of them."""
    check_beta(beta)
    if objective not in ("mean", "cvar"):
        raise InputError(f'The objective is mean or cvar, not "{objective}".')
    return 1.0 if objective == "mean" else beta
