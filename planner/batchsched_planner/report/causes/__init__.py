"""Why an order may be late."""
