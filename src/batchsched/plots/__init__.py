"""Charts of any plant."""
