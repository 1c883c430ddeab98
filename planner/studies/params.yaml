seed: 0 # of the test scenarios, and of training

# For the example plant of notebook 11.
test_scenarios: 500
search_seconds: null # for each plan, or null for the default effort, whose result repeats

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
