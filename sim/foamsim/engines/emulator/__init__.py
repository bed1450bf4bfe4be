"""An emulated Raspberry Pi Pico running the official MicroPython image, with a unit wired to its pins."""
