"""The search for plants with stages, washes or crews. `phases.py` is the place to begin."""
