"""Recorded data through the firmware's own monitoring: reading -> recording -> feed -> run -> summary."""
