"""What the pressures say the solution flow is: through the wet/dry valve, or through the generator."""

from foamfw.const import const
from foamfw.core import models
from foamfw.core.fixed import lowpass, scale
from foamfw.core.params import SUBSURFACE
from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_DUTY

_VALVE_LAG_MS = const(300)
_TYPICAL_K_CR_PPM = const(850_000)


class Nozzle:
    def __init__(self) -> None:
        self.is_venturi = False
        self.vacuum_pa = 0
        self._rated_flow_ml_s = 0
        self._rated_head_pa = 1
        self._k_cr_ppm = 0
        self._open_mm2_x100 = 0
        self._travel_mm2_x100 = 1
        self._duty = 0  # where the valve is thought to have got to
        self.moving = False

    def configure(self, settings: Settings) -> None:
        self.is_venturi = settings.kind == SUBSURFACE
        self.vacuum_pa = models.atmosphere_pa(settings.altitude_m) - models.vapour_pa(
            settings.water_temperature_c
        )
        self._rated_flow_ml_s = settings.rated_flow_ml_s
        self._rated_head_pa = settings.rated_inlet_pa + self.vacuum_pa
        self._k_cr_ppm = settings.k_cr_ppm or _TYPICAL_K_CR_PPM
        self._open_mm2_x100 = settings.water_valve_area_mm2_x100
        self._travel_mm2_x100 = max(
            self._open_mm2_x100 * (1000 - settings.water_valve_stop_permille) // 1000, 1
        )

    def follow(self, wet_dry_duty: int, dt_ms: int) -> None:
        self._duty = lowpass(self._duty, wet_dry_duty, dt_ms, _VALVE_LAG_MS)
        self.moving = abs(self._duty - wet_dry_duty) > (FULL_DUTY - wet_dry_duty >> 5) + 200

    def duty_for(self, area_mm2_x100: int) -> int:
        """The wet/dry duty for an area; beyond 0 to FULL_DUTY if the valve cannot give it."""
        return scale(self._open_mm2_x100 - area_mm2_x100, FULL_DUTY, self._travel_mm2_x100)

    def choked_ml_s(self, inlet_pa: int) -> int:
        return models.choked_flow_ml_s(self._rated_flow_ml_s, self._rated_head_pa, inlet_pa + self.vacuum_pa)

    def flow_ml_s(self, inlet_pa: int, drop_pa: int) -> int:
        if self.is_venturi:
            head_pa = inlet_pa + self.vacuum_pa
            return models.venturi_flow_ml_s(self.choked_ml_s(inlet_pa), head_pa, drop_pa, self._k_cr_ppm)
        area = self._open_mm2_x100 - scale(self._travel_mm2_x100, self._duty, FULL_DUTY)
        return models.solution_flow_ml_s(area, drop_pa)
