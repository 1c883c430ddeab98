"""Schedulers that react to news. planner/docs/methods.md explains them."""
