"""What the stages of dvc.yaml run, and the check of their results."""
