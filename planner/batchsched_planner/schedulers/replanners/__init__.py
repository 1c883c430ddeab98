"""Schedulers that plan again as news comes."""
