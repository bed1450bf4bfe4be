"""Recorded data through the firmware's own monitoring: headers -> recording -> feed -> run -> summary."""
