"""The event loop's twin in plain Python, which runs step by step."""
