"""What only a sub-surface unit loads."""
