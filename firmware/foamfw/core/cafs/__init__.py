"""What only a compressed-air foam system loads."""
