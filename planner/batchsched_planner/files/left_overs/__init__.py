"""Columns and sheets that no known name has claimed, judged by what they hold.

One that could change the plan is read if its meaning is plain, and is otherwise refused, with the
line that settles it. Any other is ignored, with a warning.
"""
