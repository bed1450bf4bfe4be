"""What is kept in flash. Nothing here is written while the unit flows."""
