"""A unit with no hardware: the firmware's whole application, on CPython, with the plant at its terminals."""
