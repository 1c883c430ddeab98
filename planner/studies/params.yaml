seed: 0 # of the test scenarios, and of training

test_scenarios: 500 # for the example plant

reacting:
  training_plants: 320
  generations: 300
  plants: 2 # at each level of disruption
  scenarios: 30

benchmark: # Each suite fixes its own counts. Lower limits than these run only a part of it.
  plants: 100 # at most, of each suite
  scenarios: 1000 # at most, for each plant

dask_scheduler: null # an address such as tcp://127.0.0.1:8786, or null for local cores
