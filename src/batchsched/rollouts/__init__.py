"""Ours: the simulator and the policy once more, compiled, with scenarios side by side in lanes.

`simulator.py`, `masks.py` and `policy.py` say what happens; tests hold this package to them.
"""
