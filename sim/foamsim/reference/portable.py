"""The portable CAFS, which other units are scaled from."""

PORTABLE_PUMP_PA = (276e3, 1033e3)  # its lowest and highest working pressures
PORTABLE_REGULATOR_PA = 1400e3
