seed: 0 # of the test scenarios, and of training

test_scenarios: 500 # for the example plant

reacting:
  training_plants: 320
  generations: 300
  plants: 2 # at each level of disruption
  scenarios: 30
