"""What a real plant adds to the paper's, as data. planner/docs/files.md gives the rules."""
