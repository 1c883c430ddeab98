"""Replanning that keeps an earlier schedule, but for the moves that pay."""
