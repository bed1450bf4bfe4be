"""The operator's display and buttons."""
