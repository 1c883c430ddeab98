"""The typed fields of a row, in the plant's own units and times."""
