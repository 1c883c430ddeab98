"""Deadlines and fixed starts: keeping them, and saying why they cannot be kept."""
