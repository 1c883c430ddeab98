"""Risk-aware scheduling of orders on parallel batch units."""
