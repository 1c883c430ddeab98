# Each stage runs one notebook, and depends on just the code and parameters that it reads.
# Results are kept in git, so nothing is cached. Each stage also writes its duration under
# build/, which git ignores: that is why a fresh clone recomputes everything.
stages:
  check:
    cmd: python3 notebooks/run.py check
    deps:
      - src/batchsched/files
      - src/batchsched/paper/instance1.yaml
      - src/batchsched/paper/instance2.yaml
      - src/batchsched/paper/parameters.py
    params:
      - params.yaml:
    outs:
      - data/results/plants.txt: {cache: false}
      - build/seconds/check.txt: {cache: false}

  problem:
    cmd: python3 notebooks/run.py 01_problem
    deps:
      - notebooks/01_problem.ipynb
      - data/results/plants.txt
      - src/batchsched/arrays.py
      - src/batchsched/checker.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/dispatch.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/loading.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/milp
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/present/catalogue.py
      - src/batchsched/paper/present/diagrams.py
      - src/batchsched/paper/present/export.py
      - src/batchsched/paper/present/problem_tables.py
      - src/batchsched/paper/study/errata.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/paper/study/ties.py
      - src/batchsched/plant.py
      - src/batchsched/plots/gantt.py
      - src/batchsched/problem.py
      - src/batchsched/progress.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/scenarios.py
      - src/batchsched/schedule.py
      - src/batchsched/simulator.py
    outs:
      - figures/figure_1.pdf: {cache: false}
      - figures/figure_1.png: {cache: false}
      - figures/figure_2.pdf: {cache: false}
      - figures/figure_2.png: {cache: false}
      - figures/table_1.md: {cache: false}
      - figures/table_1.csv: {cache: false}
      - figures/table_1.tex: {cache: false}
      - figures/table_b1.md: {cache: false}
      - figures/table_b1.csv: {cache: false}
      - figures/table_b1.tex: {cache: false}
      - figures/table_c1.md: {cache: false}
      - figures/table_c1.csv: {cache: false}
      - figures/table_c1.tex: {cache: false}
      - figures/table_c2.md: {cache: false}
      - figures/table_c2.csv: {cache: false}
      - figures/table_c2.tex: {cache: false}
      - figures/table_c3.md: {cache: false}
      - figures/table_c3.csv: {cache: false}
      - figures/table_c3.tex: {cache: false}
      - figures/table_c4.md: {cache: false}
      - figures/table_c4.csv: {cache: false}
      - figures/table_c4.tex: {cache: false}
      - figures/table_c5.md: {cache: false}
      - figures/table_c5.csv: {cache: false}
      - figures/table_c5.tex: {cache: false}
      - notebooks/executed/01_problem.ipynb: {cache: false}
      - build/seconds/01_problem.txt: {cache: false}

  train:
    matrix:
      method: [rl, rl_masked]
      instance: [1, 2]
    cmd: python3 notebooks/run.py 02_training --method ${item.method} --instance ${item.instance}
    deps:
      - notebooks/02_training.ipynb
      - data/results/plants.txt
      - src/batchsched/arrays.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/policies.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/plant.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/simulator.py
    params:
      - seed
      - training_seeds
      - population
      - iterations
      - training_scenarios
      - selection_scenarios
      - test_scenarios
      - beta
    outs:
      - data/results/${item.method}_instance${item.instance}: {cache: false}
      - notebooks/executed/02_training_${item.method}_${item.instance}.ipynb: {cache: false}
      - build/seconds/02_training_${item.method}_${item.instance}.txt: {cache: false}

  milp:
    cmd: python3 notebooks/run.py 03_milp
    deps:
      - notebooks/03_milp.ipynb
      - data/results/plants.txt
      - src/batchsched/files/schedule_file.py
      - src/batchsched/files/writers.py
      - src/batchsched/arrays.py
      - src/batchsched/checker.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/dispatch.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/milp
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/online_milp.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/plant.py
      - src/batchsched/problem.py
      - src/batchsched/progress.py
      - src/batchsched/scenarios.py
      - src/batchsched/schedule.py
      - src/batchsched/simulator.py
    params:
      - seed
      - test_scenarios
    outs:
      - data/results/milp: {cache: false}
      - notebooks/executed/03_milp.ipynb: {cache: false}
      - build/seconds/03_milp.txt: {cache: false}

  baselines:
    cmd: python3 notebooks/run.py 04_baselines
    deps:
      - notebooks/04_baselines.ipynb
      - data/results/plants.txt
      - src/batchsched/arrays.py
      - src/batchsched/checker.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/dispatch.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/limits.py
      - src/batchsched/loading.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/milp/clairvoyant.py
      - src/batchsched/milp/columns.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/baselines.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/planner
      - src/batchsched/planning.py
      - src/batchsched/plant.py
      - src/batchsched/problem.py
      - src/batchsched/progress.py
      - src/batchsched/scenarios.py
      - src/batchsched/schedule.py
      - src/batchsched/simulator.py
    params:
      - seed
      - test_scenarios
      - beta
    outs:
      - data/results/baselines.csv: {cache: false}
      - notebooks/executed/04_baselines.ipynb: {cache: false}
      - build/seconds/04_baselines.txt: {cache: false}

  timings:
    cmd: python3 notebooks/run.py 05_timings
    deps:
      - notebooks/05_timings.ipynb
      - data/results/plants.txt
      - data/results/rl_instance1
      - data/results/rl_instance2
      - src/batchsched/arrays.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/loading.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/milp/columns.py
      - src/batchsched/milp/highs.py
      - src/batchsched/milp/precedence.py
      - src/batchsched/milp/selection.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/paper/study/timings.py
      - src/batchsched/plant.py
      - src/batchsched/problem.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/simulator.py
    params:
      - seed
      - population
      - iterations
      - training_scenarios
      - timed_episodes
    outs:
      - data/results/timings: {cache: false}
      - notebooks/executed/05_timings.ipynb: {cache: false}
      - build/seconds/05_timings.txt: {cache: false}

  ties_and_errata:
    cmd: python3 notebooks/run.py 06_ties_and_errata
    deps:
      - notebooks/06_ties_and_errata.ipynb
      - data/results/plants.txt
      - data/results/rl_instance1
      - data/results/milp
      - data/printed.csv
      - src/batchsched/arrays.py
      - src/batchsched/checker.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/dispatch.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/milp
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/errata.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/paper/study/ties.py
      - src/batchsched/plant.py
      - src/batchsched/problem.py
      - src/batchsched/progress.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/scenarios.py
      - src/batchsched/schedule.py
      - src/batchsched/simulator.py
    params:
      - seed
      - selection_scenarios
      - test_scenarios
    outs:
      - data/results/ties.csv: {cache: false}
      - data/results/errata: {cache: false}
      - notebooks/executed/06_ties_and_errata.ipynb: {cache: false}
      - build/seconds/06_ties_and_errata.txt: {cache: false}

  optimisers:
    cmd: python3 notebooks/run.py 07_optimisers
    deps:
      - notebooks/07_optimisers.ipynb
      - data/results/plants.txt
      - src/batchsched/arrays.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/optimisers.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/policies.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/plant.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/simulator.py
    params:
      - seed
      - population
      - iterations
      - training_scenarios
      - selection_scenarios
      - test_scenarios
      - optimiser_seeds
      - beta
    outs:
      - data/results/optimisers.csv: {cache: false}
      - notebooks/executed/07_optimisers.ipynb: {cache: false}
      - build/seconds/07_optimisers.txt: {cache: false}

  trade_off:
    cmd: python3 notebooks/run.py 08_trade_off
    deps:
      - notebooks/08_trade_off.ipynb
      - data/results/plants.txt
      - src/batchsched/arrays.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/policies.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/paper/study/trade_off.py
      - src/batchsched/plant.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/simulator.py
    params:
      - seed
      - population
      - iterations
      - training_scenarios
      - selection_scenarios
      - test_scenarios
      - trade_off_seeds
      - beta
    outs:
      - data/results/trade_off.csv: {cache: false}
      - notebooks/executed/08_trade_off.ipynb: {cache: false}
      - build/seconds/08_trade_off.txt: {cache: false}

  results:
    cmd: python3 notebooks/run.py 09_results
    deps:
      - notebooks/09_results.ipynb
      - data/results/plants.txt
      - data/results/rl_instance1
      - data/results/rl_instance2
      - data/results/rl_masked_instance1
      - data/results/rl_masked_instance2
      - data/results/milp
      - data/results/baselines.csv
      - data/results/timings
      - data/printed.csv
      - data/printed_times.csv
      - src/batchsched/arrays.py
      - src/batchsched/checker.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/files/schedule_file.py
      - src/batchsched/files/writers.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/present/catalogue.py
      - src/batchsched/paper/present/export.py
      - src/batchsched/paper/present/result_figures.py
      - src/batchsched/paper/present/result_tables.py
      - src/batchsched/paper/present/results.py
      - src/batchsched/paper/study/optimisers.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/policies.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/plant.py
      - src/batchsched/plots/gantt.py
      - src/batchsched/problem.py
      - src/batchsched/progress.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/schedule.py
      - src/batchsched/simulator.py
    outs:
      - data/results/summary.csv: {cache: false}
      - figures/figure_3.pdf: {cache: false}
      - figures/figure_3.png: {cache: false}
      - figures/figure_4.pdf: {cache: false}
      - figures/figure_4.png: {cache: false}
      - figures/figure_5.pdf: {cache: false}
      - figures/figure_5.png: {cache: false}
      - figures/figure_6.pdf: {cache: false}
      - figures/figure_6.png: {cache: false}
      - figures/table_2.md: {cache: false}
      - figures/table_2.csv: {cache: false}
      - figures/table_2.tex: {cache: false}
      - figures/table_3.md: {cache: false}
      - figures/table_3.csv: {cache: false}
      - figures/table_3.tex: {cache: false}
      - figures/table_4.md: {cache: false}
      - figures/table_4.csv: {cache: false}
      - figures/table_4.tex: {cache: false}
      - figures/table_5.md: {cache: false}
      - figures/table_5.csv: {cache: false}
      - figures/table_5.tex: {cache: false}
      - figures/table_6.md: {cache: false}
      - figures/table_6.csv: {cache: false}
      - figures/table_6.tex: {cache: false}
      - notebooks/executed/09_results.ipynb: {cache: false}
      - build/seconds/09_results.txt: {cache: false}
    metrics:
      - data/results/metrics.json: {cache: false}

  report:
    cmd: python3 notebooks/run.py 10_report
    deps:
      - notebooks/10_report.ipynb
      - data/results/plants.txt
      - data/results/rl_instance1
      - data/results/rl_instance2
      - data/results/rl_masked_instance1
      - data/results/rl_masked_instance2
      - data/results/milp
      - data/results/baselines.csv
      - data/results/timings
      - data/printed.csv
      - data/printed_times.csv
      - data/results/ties.csv
      - data/results/errata
      - data/results/optimisers.csv
      - data/results/trade_off.csv
      - src/batchsched/arrays.py
      - src/batchsched/clock.py
      - src/batchsched/compiled.py
      - src/batchsched/errors.py
      - src/batchsched/evaluation.py
      - src/batchsched/files/atomic.py
      - src/batchsched/files/policy_file.py
      - src/batchsched/limits.py
      - src/batchsched/masks.py
      - src/batchsched/metrics.py
      - src/batchsched/paper/experiments.py
      - src/batchsched/paper/present/catalogue.py
      - src/batchsched/paper/present/claims.py
      - src/batchsched/paper/present/export.py
      - src/batchsched/paper/present/findings.py
      - src/batchsched/paper/present/report_figures.py
      - src/batchsched/paper/present/result_tables.py
      - src/batchsched/paper/present/results.py
      - src/batchsched/paper/study/optimisers.py
      - src/batchsched/paper/study/parallel.py
      - src/batchsched/paper/study/policies.py
      - src/batchsched/paper/study/records.py
      - src/batchsched/plant.py
      - src/batchsched/plots/gantt.py
      - src/batchsched/pso_sa.py
      - src/batchsched/rl/fit.py
      - src/batchsched/rl/kernel
      - src/batchsched/rl/layers.py
      - src/batchsched/rl/network.py
      - src/batchsched/rl/policy.py
      - src/batchsched/rl/rollouts.py
      - src/batchsched/rl/training.py
      - src/batchsched/scenarios.py
      - src/batchsched/simulator.py
    outs:
      - figures/README.md: {cache: false}
      - figures/report_claims.md: {cache: false}
      - figures/report_claims.csv: {cache: false}
      - figures/report_claims.tex: {cache: false}
      - figures/report_methods.md: {cache: false}
      - figures/report_methods.csv: {cache: false}
      - figures/report_methods.tex: {cache: false}
      - figures/report_distance.pdf: {cache: false}
      - figures/report_distance.png: {cache: false}
      - figures/report_seeds.pdf: {cache: false}
      - figures/report_seeds.png: {cache: false}
      - figures/report_ties.md: {cache: false}
      - figures/report_ties.csv: {cache: false}
      - figures/report_ties.tex: {cache: false}
      - figures/report_optimisers.md: {cache: false}
      - figures/report_optimisers.csv: {cache: false}
      - figures/report_optimisers.tex: {cache: false}
      - figures/report_trade_off.pdf: {cache: false}
      - figures/report_trade_off.png: {cache: false}
      - notebooks/executed/10_report.ipynb: {cache: false}
      - build/seconds/10_report.txt: {cache: false}

  own_plant:
    cmd: python3 notebooks/run.py 11_own_plant
    deps:
      - notebooks/11_own_plant.ipynb
      - data/results/plants.txt
      - src/batchsched/files
      - src/batchsched/planner
      - src/batchsched/rl
      - src/batchsched/plots
      - src/batchsched/planning.py
      - src/batchsched/pso_sa.py
      - src/batchsched/schedule.py
      - src/batchsched/progress.py
      - src/batchsched/problem.py
      - src/batchsched/dispatch.py
      - src/batchsched/masks.py
      - src/batchsched/simulator.py
      - src/batchsched/scenarios.py
      - src/batchsched/evaluation.py
      - src/batchsched/metrics.py
      - src/batchsched/arrays.py
      - src/batchsched/clock.py
      - src/batchsched/errors.py
      - src/batchsched/limits.py
      - src/batchsched/plant.py
    params:
      - seed
      - population
      - iterations
      - test_scenarios
    outs:
      - notebooks/executed/11_own_plant.ipynb: {cache: false}
      - build/seconds/11_own_plant.txt: {cache: false}
