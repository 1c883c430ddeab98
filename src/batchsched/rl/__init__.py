"""The recurrent policy and its training."""
