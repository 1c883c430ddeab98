"""Exact optimisation of a deterministic plant, offline and re-solved online."""
