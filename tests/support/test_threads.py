"""`in_threads` gives every result, passes on errors, and outlives Ctrl-C at any moment."""

import os
import subprocess
import sys
import threading

import pytest

from batchsched.support.compiled import in_threads, thread_count

needs_two_threads = pytest.mark.skipif(thread_count() < 2, reason="needs a second thread")
INTERRUPT_OFTEN = """
import random, signal, threading, time
from batchsched.support.compiled import in_threads

signal.signal(signal.SIGALRM, signal.default_int_handler)
random.seed(0)
both = threading.Barrier(2, timeout=60)
for _ in range(2000):
    in_threads(lambda _: both.wait(), range(2))  # The helper still helps.
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-4, 1e-3))
        while True:
            in_threads(time.sleep, [0, 0])
    except KeyboardInterrupt:
        pass
"""


def test_results_keep_their_order_also_where_calls_are_nested():
    def row(number):
        return in_threads(lambda other: number * other, range(3))

    assert in_threads(row, range(4)) == [[0, 0, 0], [0, 1, 2], [0, 2, 4], [0, 3, 6]]


@needs_two_threads
def test_a_helpers_error_reaches_the_caller():
    both, caller = threading.Barrier(2, timeout=60), threading.current_thread()

    def fail_in_the_helper(_):
        both.wait()
        if threading.current_thread() is not caller:
            raise ValueError("from the helper")

    with pytest.raises(ValueError, match="from the helper"):
        in_threads(fail_in_the_helper, range(2))


@needs_two_threads
@pytest.mark.skipif(os.name != "posix", reason="needs an alarm")
def test_after_ctrl_c_the_helpers_work_on_and_the_program_can_end():
    subprocess.run([sys.executable, "-c", INTERRUPT_OFTEN], check=True, timeout=300)
