"""What a plant declares in its table `columns`, and the question about all that it does not."""
