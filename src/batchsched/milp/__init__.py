"""The MILP baseline, and exact optima of small problems."""
