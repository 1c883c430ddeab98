"""Simulated annealing for plants of one stage. `population.py` leads it."""
