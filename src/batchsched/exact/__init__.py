"""Ours: exact answers for small plants under the paper's rules. Read it in this order.

The best fixed plan: `distributions`, `unit_plans` and `fixed_plan`.
The optimal policy of a small plant: `states` and `recursion`.
That of instance 1: `configurations`, `blocks`, `expectations`, `charges`, `lower_bounds` and
`pruned`. Last, `optimal` chooses between the two.
"""
