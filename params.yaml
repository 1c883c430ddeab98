seed: 0 # of the selection and test scenarios, and of the first training run
training_seeds: 10 # runs of each experiment; the best on the selection scenarios is reported

population: 60 # P
iterations: 150 # K
training_scenarios: 50 # n_I
beta: 0.2 # the level at which the CVaR is trained

selection_scenarios: 2000
test_scenarios: 500

optimiser_seeds: 5
trade_off_seeds: 3
timed_episodes: 5

dask_scheduler: null # an address such as tcp://127.0.0.1:8786, or null for local cores
