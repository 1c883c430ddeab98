# The replication of the paper. Its results depend on nothing in planner/.
#
# Results are kept in git, so nothing is cached. Each stage also leaves a mark in build/ran,
# which git ignores: that is why a fresh clone recomputes everything.
stages:
  train:
    matrix:
      method: [rl, rl_masked]
      instance: [1, 2]
    cmd: python notebooks/run.py study 02_training --method ${item.method} --instance ${item.instance}
    deps: [notebooks/02_training.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/feedback.py, paper/study/policies.py, paper/study/records.py,
           paper/study/tracking.py]
    params: [seed, training_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, penalty_weight, batch_time_spread, widths,
             swarm]
    outs:
      - data/results/${item.method}_instance${item.instance}: &in_git {cache: false}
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
    deps: [notebooks/03_milp.ipynb, src/batchsched, requirements.txt, paper/study/online_milp.py,
           paper/study/records.py]
    params: [seed, test_scenarios, batch_time_spread]
    outs: [data/results/milp: *in_git, build/ran/study_03_milp: *in_git]

  baselines:
    cmd: python notebooks/run.py study 04_baselines
    deps: [notebooks/04_baselines.ipynb, src/batchsched, requirements.txt, paper/study/baselines.py,
           paper/study/records.py]
    params: [seed, test_scenarios, beta, batch_time_spread]
    outs: [data/results/baselines.csv: *in_git, build/ran/study_04_baselines: *in_git]

  timings:
    cmd: python notebooks/run.py study 05_timings
    deps: [notebooks/05_timings.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/records.py, paper/study/timings.py, data/results/rl_instance1,
           data/results/rl_instance2]
    params: [seed, population, iterations, training_scenarios, timed_episodes, penalty_weight,
             widths, swarm]
    outs: [data/results/timings: *in_git, build/ran/study_05_timings: *in_git]

  ties_and_errata:
    cmd: python notebooks/run.py study 06_ties_and_errata
    deps: [notebooks/06_ties_and_errata.ipynb, src/batchsched, requirements.txt,
           paper/study/errata.py, paper/study/records.py, paper/study/ties.py, data/printed.csv,
           data/results/rl_instance1, data/results/milp]
    params: [seed, selection_scenarios, test_scenarios, batch_time_spread]
    outs:
      - data/results/ties.csv: *in_git
      - data/results/errata: *in_git
      - build/ran/study_06_ties_and_errata: *in_git

  optimisers:
    cmd: python notebooks/run.py study 07_optimisers
    deps: [notebooks/07_optimisers.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/feedback.py, paper/study/optimisers.py, paper/study/policies.py,
           paper/study/records.py, paper/study/tracking.py]
    params: [seed, optimiser_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, penalty_weight, batch_time_spread, widths,
             swarm]
    outs: [data/results/optimisers.csv: *in_git, build/ran/study_07_optimisers: *in_git]

  settings:
    cmd: python notebooks/run.py study 13_settings
    deps: [notebooks/13_settings.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/feedback.py, paper/study/policies.py, paper/study/records.py,
           paper/study/settings.py, paper/study/tracking.py]
    params: [seed, settings_seeds, population, iterations, training_scenarios,
             selection_scenarios, beta, penalty_weight, batch_time_spread, widths, swarm]
    outs: [data/results/settings.csv: *in_git, build/ran/study_13_settings: *in_git]

  trade_off:
    cmd: python notebooks/run.py study 08_trade_off
    deps: [notebooks/08_trade_off.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/feedback.py, paper/study/policies.py, paper/study/records.py,
           paper/study/tracking.py, paper/study/trade_off.py]
    params: [seed, trade_off_seeds, population, iterations, training_scenarios,
             selection_scenarios, test_scenarios, beta, batch_time_spread, widths, swarm]
    outs: [data/results/trade_off.csv: *in_git, build/ran/study_08_trade_off: *in_git]

  optimum:
    cmd: python notebooks/run.py study 11_optimum
    deps: [notebooks/11_optimum.ipynb, src/batchsched, requirements.txt, paper/study/foresight.py,
           paper/study/optimum.py, paper/study/records.py]
    params: [seed, exact_effort]
    outs: [data/results/optimum: *in_git, build/ran/study_11_optimum: *in_git]

  fair_test:
    cmd: python notebooks/run.py study 12_fair_test
    deps: [notebooks/12_fair_test.ipynb, src/batchsched, requirements.txt, paper/parameters.py,
           paper/study/fair_test.py, paper/study/feedback.py, paper/study/policies.py,
           paper/study/records.py, paper/study/tracking.py]
    params: [seed, fair_test_plants, fair_test_seeds, fair_test_scenarios, population, iterations,
             training_scenarios, selection_scenarios, penalty_weight, widths, swarm]
    outs: [data/results/fair_test: *in_git, build/ran/study_12_fair_test: *in_git]

  # Every notebook as a reader runs it, which draws all figures and tables from the results above.
  # They run side by side, so the slowest come first.
  notebooks:
    cmd: >-
      python notebooks/run.py notebooks 02_training 10_report 05_timings 03_milp 09_results
      12_fair_test 11_optimum 07_optimisers 01_problem 08_trade_off 06_ties_and_errata
      04_baselines 13_settings
    deps:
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
      - notebooks/11_optimum.ipynb
      - notebooks/12_fair_test.ipynb
      - notebooks/13_settings.ipynb
      - paper/present
      - paper/study
      - paper/parameters.py
      - paper/pipeline/notebooks.py
      - src/batchsched
      - requirements.txt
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
      - data/results/settings.csv
      - data/results/optimum
      - data/results/fair_test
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
      - paper/article
      - paper/present
      - paper/study
      - src/batchsched
      - requirements.txt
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
      - data/results/settings.csv
      - data/results/optimum
      - data/results/fair_test
    params:
      - params.yaml:
    outs: [article/article.pdf: *in_git, build/ran/article: *in_git]
