"""Generated plants, the training of `learned` on them, and a comparison of all schedulers."""
