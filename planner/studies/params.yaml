seed: 0 # of the test scenarios, and of training

test_scenarios: 500 # for the example plant of notebook 11, and at most for those of notebook 14
search_seconds: null # for each plan of notebook 11; null is the default effort, which repeats

reacting:
  training_plants: 320
  generations: 300
  plants: 2 # at each level of disruption
  orders: 50 # of each plant
  scenarios: 30

benchmark: # Each suite fixes its own counts. Lower limits run only a part of it, and need --out.
  plants: 100 # at most, of each suite
  scenarios: 1000 # at most, for each plant

dask_scheduler: null # an address such as tcp://127.0.0.1:8786, or null for local cores
