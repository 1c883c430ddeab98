"""Removal and reinsertion, for plants of one stage where only the makespan counts."""
