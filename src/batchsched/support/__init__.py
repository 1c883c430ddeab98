"""Errors, limits, array names, compiling and safe writing. It knows nothing of plants."""
