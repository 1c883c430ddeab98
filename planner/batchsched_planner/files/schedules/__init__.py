"""The files of schedules and of progress."""
