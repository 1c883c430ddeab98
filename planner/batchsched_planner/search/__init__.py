"""The search for a fixed plan. planner/docs/methods.md explains it."""
