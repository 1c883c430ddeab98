"""What happens in a plant: one compiled event loop, its plain twin, and the checker."""
