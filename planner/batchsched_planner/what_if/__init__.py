"""What a change to a plant is worth."""
