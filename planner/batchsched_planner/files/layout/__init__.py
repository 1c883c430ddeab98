"""Tables of raw cells, and what their headers stand for."""
