"""The training scenarios that a search runs over."""
