"""Ours: one sequence for each unit, found by compiled annealing. docs/methods.md explains it."""
