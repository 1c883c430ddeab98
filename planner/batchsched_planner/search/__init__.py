"""The search for a fixed plan. docs/methods.md explains it."""
