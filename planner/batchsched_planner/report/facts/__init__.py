"""What is worked out from a schedule or a plant, for the words and the charts to show."""
