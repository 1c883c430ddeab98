# Our own studies, which go beyond the paper. `make studies` runs them, and checks their results.
# This folder is laid out as the project's root is, and ../dvc.yaml explains the conventions.
stages:
  check:
    cmd: python ../notebooks/run.py check
    deps: [../src/batchsched, notebooks/12_reacting.ipynb]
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
      - data/results/timings_reacting.csv: *in_git
      - build/ran/study_12_reacting: *in_git

  notebooks:
    cmd: python ../notebooks/run.py notebooks 11_own_plant 12_reacting
    deps:
      - build/ran/check
      - ../src/batchsched
      - notebooks/11_own_plant.ipynb
      - notebooks/12_reacting.ipynb
      - data/results/reacting
      - data/results/timings_reacting.csv
    params:
      - params.yaml:
    outs:
      - figures: *in_git
      - notebooks/executed: *in_git
      - build/ran/notebooks_12_reacting: *in_git
