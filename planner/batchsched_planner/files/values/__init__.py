"""Names, numbers, dates and units of measure, from single raw cells."""
