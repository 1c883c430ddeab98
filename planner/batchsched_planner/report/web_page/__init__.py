"""The page for the shift. `page.py` fills `templates/`."""
