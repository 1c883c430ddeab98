"""Past batches, and the risk that they and the recipes give to each batch time."""
