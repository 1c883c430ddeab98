"""Ours: schedulers that react to news. docs/methods.md explains them."""

from batchsched.dispatch.due_dates import edd

__all__ = ["edd"]
