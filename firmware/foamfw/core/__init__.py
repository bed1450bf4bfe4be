"""The control logic: integers in, integers out, with no hardware, clock, file or allocation in a tick."""
