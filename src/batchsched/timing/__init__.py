"""When an order starts and ends: in plain code, in compiled code, and as the checker reads it."""
