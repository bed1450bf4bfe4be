"""The simulated unit: duty cycles in, ADC counts and pulses out. It shares no model with the firmware."""
