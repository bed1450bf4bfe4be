"""Calibration. A procedure gathers evidence from a `Session` and returns a `Fit`; it changes nothing."""
