"""What a real plant adds to the paper's, as data. docs/files.md gives the rules."""
