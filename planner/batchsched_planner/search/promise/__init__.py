"""When a new order could be done. `promises.py` is the place to begin."""
