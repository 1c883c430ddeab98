"""The long work, whose results are stored."""
