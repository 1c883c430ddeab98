"""Random numbers for compiled code. Each walker has its own state, so threads do not matter."""

from typing import Any

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, signed

bits: Any = np.uint64
EXPONENTIAL_COUNT = 4096


@inlined
def random_below(random: IntArray, count: int) -> int:
    """A whole number from 0 to count − 1, by Knuth's 64-bit linear congruential generator."""
    random[0] = random[0] * bits(6364136223846793005) + bits(1442695040888963407)
    return int(signed((random[0] >> bits(32)) * bits(count) >> bits(32)))


def exponential_quantiles() -> FloatArray:
    """One of these, picked at random, is an exponential draw that costs no logarithm."""
    return -np.log((np.arange(EXPONENTIAL_COUNT) + 0.5) / EXPONENTIAL_COUNT)
