"""The timing rule of `simulator.py`, for compiled code. It keeps the type of its arguments."""

from typing import Any

from batchsched.support.compiled import inlined


@inlined
def start_of(last_end: Any, cleaning: Any, released: Any) -> Any:
    return max(last_end + cleaning, released)


@inlined
def end_of(last_end: Any, cleaning: Any, released: Any, duration: Any) -> Any:
    return start_of(last_end, cleaning, released) + duration
