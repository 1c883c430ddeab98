"""Ours, and not the paper's: the study of when reacting pays, and the shipped policy's training."""
