"""Random operator actions and faults, against plants that differ from what the firmware assumes."""
