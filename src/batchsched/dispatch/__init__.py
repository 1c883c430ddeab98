"""Ours: rules that decide at once."""

from batchsched.dispatch.due_dates import edd

__all__ = ["edd"]
