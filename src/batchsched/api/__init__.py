"""Ours: the ways in from Python that join files, the paper's plants and schedulers."""
