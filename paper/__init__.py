"""All that is particular to the paper: its plants, experiments, tables and figures."""
