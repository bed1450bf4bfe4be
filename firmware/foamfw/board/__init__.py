"""Drivers. Only this package touches `machine`, and nothing in it waits."""
