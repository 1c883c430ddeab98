"""What the rows of a plant's tables mean, and all that can be wrong with them."""
