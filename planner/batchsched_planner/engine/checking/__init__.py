"""The checker, which names each rule that a timed schedule breaks."""
