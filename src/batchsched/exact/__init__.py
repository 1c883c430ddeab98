"""Exact answers for small plants under the paper's rules."""
