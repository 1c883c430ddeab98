"""Ours: what a real shop floor adds to the paper's plant. docs/files.md gives the rules."""
