"""Our own studies, which go beyond the paper. `make studies` runs them."""
