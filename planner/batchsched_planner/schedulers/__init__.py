"""Schedulers that react to news. docs/methods.md explains them."""
