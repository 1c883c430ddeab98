"""From a plant's files to a `Plant`. `plant_file.py` is the place to begin."""
