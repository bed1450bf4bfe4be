"""The physics in floats: SI units, absolute pressures. No code here is shared with the firmware."""
