# The replication of the paper. Our own studies have a pipeline of their own, in studies/.
#
# Results are kept in git, so nothing is cached. Each stage also leaves a mark in build/ran,
# which git ignores: that is why a fresh clone recomputes everything.
#
# `check` follows the imports of each study, and lists the code that it runs in data/sources.
# A study depends on that list, so it runs again just when some of that code has changed.
stages:
  check:
    cmd: python notebooks/run.py check
    deps:
      - src/batchsched
      - notebooks/02_training.ipynb
      - notebooks/03_milp.ipynb
      - notebooks/04_baselines.ipynb
      - notebooks/05_timings.ipynb
      - notebooks/06_ties_and_errata.ipynb
      - notebooks/07_optimisers.ipynb
      - notebooks/08_trade_off.ipynb
    params:
      - params.yaml:
    outs:
      - data/sources: &in_git {cache: false}
      - build/ran/check: *in_git

  train:
    matrix:
      method: [rl, rl_masked]
      instance: [1, 2]
    cmd: python notebooks/run.py study 02_training --method ${item.method} --instance ${item.instance}
    deps: [data/sources/02_training.txt]
    params: [seed, training_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, batch_time_spread, widths, swarm]
    outs:
      - data/results/${item.method}_instance${item.instance}: *in_git
      - build/ran/study_02_training_${item.method}_${item.instance}: *in_git
    metrics:
      - data/results/tracked/${item.method}_instance${item.instance}.json: *in_git
    plots:
      - data/results/tracked/${item.method}_instance${item.instance}.csv:
          cache: false
          x: iteration
          y: E8
          y_label: Penalised return in training (half days)

  milp:
    cmd: python notebooks/run.py study 03_milp
    deps: [data/sources/03_milp.txt]
    params: [seed, test_scenarios, batch_time_spread]
    outs: [data/results/milp: *in_git, build/ran/study_03_milp: *in_git]

  baselines:
    cmd: python notebooks/run.py study 04_baselines
    deps: [data/sources/04_baselines.txt]
    params: [seed, test_scenarios, beta, batch_time_spread]
    outs: [data/results/baselines.csv: *in_git, build/ran/study_04_baselines: *in_git]

  timings:
    cmd: python notebooks/run.py study 05_timings
    deps: [data/sources/05_timings.txt, data/results/rl_instance1, data/results/rl_instance2]
    params: [seed, population, iterations, training_scenarios, timed_episodes, widths, swarm]
    outs: [data/results/timings: *in_git, build/ran/study_05_timings: *in_git]

  ties_and_errata:
    cmd: python notebooks/run.py study 06_ties_and_errata
    deps: [data/sources/06_ties_and_errata.txt, data/printed.csv, data/results/rl_instance1,
           data/results/milp]
    params: [seed, selection_scenarios, test_scenarios, batch_time_spread]
    outs:
      - data/results/ties.csv: *in_git
      - data/results/errata: *in_git
      - build/ran/study_06_ties_and_errata: *in_git

  optimisers:
    cmd: python notebooks/run.py study 07_optimisers
    deps: [data/sources/07_optimisers.txt]
    params: [seed, optimiser_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, batch_time_spread, widths, swarm]
    outs: [data/results/optimisers.csv: *in_git, build/ran/study_07_optimisers: *in_git]

  trade_off:
    cmd: python notebooks/run.py study 08_trade_off
    deps: [data/sources/08_trade_off.txt]
    params: [seed, trade_off_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, batch_time_spread, widths, swarm]
    outs: [data/results/trade_off.csv: *in_git, build/ran/study_08_trade_off: *in_git]

  # Ours. It also runs the tool, which the stage above must not depend on.
  frontier:
    cmd: python notebooks/run.py study 08_trade_off-frontier
    deps: [data/sources/08_trade_off-frontier.txt]
    params: [seed, frontier, population, iterations, training_scenarios, beta, widths, swarm]
    outs: [data/results/frontier: *in_git, build/ran/study_08_trade_off-frontier: *in_git]

  # Every notebook as a reader runs it, which draws all figures and tables from the results above.
  # They run side by side, so the slowest come first.
  notebooks:
    cmd: >-
      python notebooks/run.py notebooks 10_report 05_timings 03_milp 09_results 02_training
      07_optimisers 01_problem 08_trade_off 06_ties_and_errata 04_baselines
    deps:
      - build/ran/check
      - src/batchsched
      - notebooks/01_problem.ipynb
      - notebooks/02_training.ipynb
      - notebooks/03_milp.ipynb
      - notebooks/04_baselines.ipynb
      - notebooks/05_timings.ipynb
      - notebooks/06_ties_and_errata.ipynb
      - notebooks/07_optimisers.ipynb
      - notebooks/08_trade_off.ipynb
      - notebooks/09_results.ipynb
      - notebooks/10_report.ipynb
      - data/printed.csv
      - data/printed_times.csv
      - data/reference_times.csv
      - data/results/rl_instance1
      - data/results/rl_instance2
      - data/results/rl_masked_instance1
      - data/results/rl_masked_instance2
      - data/results/milp
      - data/results/baselines.csv
      - data/results/timings
      - data/results/ties.csv
      - data/results/errata
      - data/results/optimisers.csv
      - data/results/trade_off.csv
      - data/results/frontier
    params:
      - params.yaml:
    outs:
      - figures: *in_git
      - notebooks/executed: *in_git
      - data/results/summary.csv: *in_git
      - data/results/metrics.json: *in_git
      - build/ran/notebooks_10_report: *in_git

  article:
    cmd: python notebooks/run.py article
    deps:
      - article/article.typ
      - article/style.typ
      - article/references.bib
      - CITATION.bib
      - src/batchsched/paper/article
      - src/batchsched/paper/present/claims.py
      - src/batchsched/paper/present/frontier.py
      - src/batchsched/paper/present/results.py
      - src/batchsched/paper/ours/risky_plants.py
      - data/sources/02_training.txt # the method's constants
      - figures
      - data/printed.csv
      - data/printed_times.csv
      - data/reference_times.csv
      - data/results/rl_instance1
      - data/results/rl_instance2
      - data/results/rl_masked_instance1
      - data/results/rl_masked_instance2
      - data/results/milp
      - data/results/baselines.csv
      - data/results/ties.csv
      - data/results/optimisers.csv
      - data/results/frontier
    params:
      - params.yaml:
    outs: [article/article.pdf: *in_git, build/ran/article: *in_git]
