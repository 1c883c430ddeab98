# Our own studies, which go beyond the paper. `make studies` runs them, and checks their results.
# This folder is laid out as the project's root is, and ../dvc.yaml explains the conventions.
stages:
  check:
    cmd: python ../notebooks/run.py check
    deps: [../src/batchsched, notebooks/12_reacting.ipynb, notebooks/13_benchmark.ipynb]
    params:
      - params.yaml:
    outs:
      - data/sources: &in_git {cache: false}
      - build/ran/check: *in_git

  # Asks when reacting pays, and whether training the priority policy anew gives as good a one.
  reacting:
    cmd: python ../notebooks/run.py study 12_reacting
    deps: [data/sources/12_reacting.txt]
    params: [seed, reacting]
    outs:
      - data/results/reacting: *in_git
      - build/ran/study_12_reacting: *in_git

  # Every baseline on every plant of a suite. It also writes the copy that the package ships,
  # which is no output here: ../.dvcignore says why.
  benchmark:
    matrix:
      suite: [paper-v1, disrupted-v1, risky-v1, stages-v1]
    cmd: python ../notebooks/run.py study 13_benchmark --suite ${item.suite}
    deps: [data/sources/13_benchmark.txt]
    params: [benchmark]
    outs:
      - data/results/costs/${item.suite}.json: *in_git
      - data/results/timings/${item.suite}.json: *in_git
      - build/ran/study_13_benchmark_${item.suite}: *in_git

  # Notebook 13 also rewrites the README's findings on our own methods.
  notebooks:
    cmd: python ../notebooks/run.py notebooks 11_own_plant 12_reacting 13_benchmark 14_new_rule
    deps:
      - build/ran/check
      - ../src/batchsched
      - notebooks/11_own_plant.ipynb
      - notebooks/12_reacting.ipynb
      - notebooks/13_benchmark.ipynb
      - notebooks/14_new_rule.ipynb
      - data/results/reacting
      - data/results/costs
      - data/results/timings
    params:
      - params.yaml:
    outs:
      - figures: *in_git
      - notebooks/executed: *in_git
      - build/ran/notebooks_12_reacting: *in_git
