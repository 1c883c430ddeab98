"""Which choices would strand a task, or cost it a hard time."""
