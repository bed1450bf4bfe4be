"""A run or a replay for people to read: its timeline, and an HTML page that needs no network."""
