seed: 0 # of the selection and test scenarios, and of the first training run
training_seeds: 10 # runs of each experiment; one is picked on the selection scenarios

population: 60 # P
iterations: 150 # K
training_scenarios: 50 # n_I
beta: 0.2 # the level at which the CVaR is trained
penalty_weight: 250.0 # κ, for each step in which two units hold one order
batch_time_spread: 0.5 # in days, either way, where batch times are uncertain

widths: [10, 4, 2] # of the linear, the recurrent and the sigmoid layer
swarm:
  bound: 10.0 # on each weight
  narrow_output: false # true keeps the last layer's weights within ±6, and its biases from 0 to 6
  inertia: 0.72 # ω
  own_pull: 1.49 # c₁
  neighbour_pull: 1.49 # c₂
  top_speed: 0.2 # c₃, as a share of the search space
  neighbours: 2 # on each side, in a ring
  patience: 5 # iterations without a new best, before annealing and reduction
  annealing: true
  temperature: 0.1 # T
  reduction: 0.02 # α

selection_scenarios: 2000
test_scenarios: 500

optimiser_seeds: 5
settings_seeds: 5
trade_off_seeds: 3
timed_episodes: 5

exact_effort: 1.0 # below 1, the bounds on the optimum of instance 1 come sooner, and are looser
fair_test_plants: 12 # at most
fair_test_seeds: 5
fair_test_scenarios: 10000

dask_scheduler: null # an address such as tcp://127.0.0.1:8786, or null for local cores
