"""What the notebooks share: studies, tables, figures and the claims of the paper."""
