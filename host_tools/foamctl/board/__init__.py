"""Talking to a board on a serial port."""
