"""The types of `PUBLIC_NAMES`, for editors and type checkers."""

from batchsched_planner.benchmark.comparing import benchmark as benchmark
from batchsched_planner.engine.evaluation import ExtendedEvaluation as Evaluation
from batchsched_planner.engine.evaluation import evaluate as evaluate
from batchsched_planner.engine.plain.simulator import ExtendedObservation as Observation
from batchsched_planner.files.policy_file import load_policy as load_policy
from batchsched_planner.loading import load_plant as load_plant
from batchsched_planner.own_draws import build_scenarios as build_scenarios
from batchsched_planner.planning import plan as plan
from batchsched_planner.plant import Plant as Plant
from batchsched_planner.promising import promise as promise
from batchsched_planner.report.charts.fit_chart import plot_fits as plot_fits
from batchsched_planner.schedule import load_schedule as load_schedule
from batchsched_planner.schedulers.built_in import adaptive as adaptive
from batchsched_planner.schedulers.built_in import atcs as atcs
from batchsched_planner.schedulers.built_in import edd as edd
from batchsched_planner.schedulers.built_in import hedged as hedged
from batchsched_planner.schedulers.built_in import learned as learned
from batchsched_planner.schedulers.built_in import lookahead as lookahead
from batchsched_planner.schedulers.built_in import replan as replan
from batchsched_planner.training import train as train
from batchsched_planner.what_if.comparing import what_if as what_if

__all__ = [
    "Evaluation",
    "Observation",
    "Plant",
    "adaptive",
    "atcs",
    "benchmark",
    "build_scenarios",
    "edd",
    "evaluate",
    "hedged",
    "learned",
    "load_plant",
    "load_policy",
    "load_schedule",
    "lookahead",
    "plan",
    "plot_fits",
    "promise",
    "replan",
    "train",
    "what_if",
]
