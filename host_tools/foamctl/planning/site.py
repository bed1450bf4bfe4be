"""Where the unit stands."""

from dataclasses import dataclass
from functools import cached_property

from foamctl.showing import typed
from foamsim.files.errors import InputError
from foamsim.reference.properties import ZERO_CELSIUS_K, Liquid, atmosphere_pa, water


@dataclass(frozen=True)
class Site:
    altitude_m: float = 0.0
    water_temperature_c: float = 20.0

    @cached_property
    def atmosphere_pa(self) -> float:
        return atmosphere_pa(self.altitude_m)

    @property
    def liquid(self) -> Liquid:
        return water(self.water_temperature_c + ZERO_CELSIUS_K)

    def absolute(self, gauge_pa: float, name: str = "the pressure") -> float:
        if gauge_pa <= -self.atmosphere_pa:
            raise InputError(
                f"{name} {typed().pressure(gauge_pa)} is below a full vacuum, "
                f"{typed().pressure(-self.atmosphere_pa)} here"
            )
        return gauge_pa + self.atmosphere_pa

    def gauge(self, absolute_pa: float) -> float:
        return absolute_pa - self.atmosphere_pa
