"""Start-up, and the loop around the core."""
