"""Talking to a unit on a serial port: its link, settings, log, health and firmware."""
