"""Turning the firmware's source into the files that a board holds, and talking to it once it runs."""
