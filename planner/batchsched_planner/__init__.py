"""The planner: all that goes beyond the paper. planner/docs/source.md is its map.

Programs reach it through `batchsched`, which imports each of these names when it is first used.
"""

import gymnasium

PUBLIC_NAMES = {
    "Evaluation": "batchsched_planner.engine.evaluation:ExtendedEvaluation",
    "Observation": "batchsched_planner.engine.plain.simulator:ExtendedObservation",
    "Plant": "batchsched_planner.plant:Plant",
    "adaptive": "batchsched_planner.schedulers.built_in:adaptive",
    "atcs": "batchsched_planner.schedulers.built_in:atcs",
    "benchmark": "batchsched_planner.benchmark.comparing:benchmark",
    "build_scenarios": "batchsched_planner.own_draws:build_scenarios",
    "edd": "batchsched_planner.schedulers.built_in:edd",
    "hedged": "batchsched_planner.schedulers.built_in:hedged",
    "learned": "batchsched_planner.schedulers.built_in:learned",
    "load_plant": "batchsched_planner.loading:load_plant",
    "load_policy": "batchsched_planner.files.policy_file:load_policy",
    "load_schedule": "batchsched_planner.schedule:load_schedule",
    "lookahead": "batchsched_planner.schedulers.built_in:lookahead",
    "plan": "batchsched_planner.planning:plan",
    "plot_fits": "batchsched_planner.report.charts.fit_chart:plot_fits",
    "promise": "batchsched_planner.promising:promise",
    "replan": "batchsched_planner.schedulers.built_in:replan",
    "train": "batchsched_planner.training:train",
    "what_if": "batchsched_planner.what_if.comparing:what_if",
}

gymnasium.register("batchsched/Plant-v0", entry_point="batchsched_planner.environment:PlantEnv")
