"""Errors, array names, compiling, parallel runs and safe writing. It knows nothing of plants."""
