"""The article: its numbers and tables from the stored results, and its PDF."""
