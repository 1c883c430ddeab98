"""The planning tool: all that goes beyond the paper. docs/source.md is its map."""
