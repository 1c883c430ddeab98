"""Fixed plans: timing them, following them, and fitting new orders in."""
