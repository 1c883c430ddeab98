"""The studies of the planner. planner/docs/studies.md says how to run them."""
