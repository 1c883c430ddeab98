"""Charts, the page and the summary of a plan."""
