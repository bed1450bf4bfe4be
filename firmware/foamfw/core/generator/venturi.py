"""The generator as its profile describes it: its flow and its back-pressure limit at an inlet pressure."""

from foamfw.const import const
from foamfw.core.atmosphere import atmosphere_pa
from foamfw.core.generator import models
from foamfw.core.generator.models import limit_pa
from foamfw.core.settings import Settings

_TYPICAL_K_CR_PPM = const(850_000)


class Venturi:
    moving = trimming = False  # unlike a valve

    def configure(self, settings: Settings) -> None:
        self._vacuum_pa = atmosphere_pa(settings.altitude_m) - models.vapour_pa(settings.water_temperature_c)
        self._rated_flow_ml_s = settings.rated_flow_ml_s
        self._rated_head_pa = settings.rated_inlet_pa + self._vacuum_pa
        self._rated_ppm = settings.measured_ratio_ppm or settings.rated_ratio_ppm
        self._k_cr_ppm = settings.k_cr_ppm
        self._last_inlet_pa, self._last_choked_ml_s = settings.rated_inlet_pa, settings.rated_flow_ml_s

    def limit_pa(self, inlet_pa: int) -> int:
        return limit_pa(inlet_pa, self._rated_ppm, self._k_cr_ppm, self._vacuum_pa)

    def inlet_for_pa(self, wanted_pa: int) -> int:
        return models.inlet_for_limit_pa(wanted_pa, self._rated_ppm, self._k_cr_ppm, self._vacuum_pa)

    def choked_ml_s(self, inlet_pa: int) -> int:
        return models.choked_flow_ml_s(self._rated_flow_ml_s, self._rated_head_pa, inlet_pa + self._vacuum_pa)

    def flow_ml_s(self, inlet_pa: int, drop_pa: int) -> int:
        if inlet_pa != self._last_inlet_pa:  # the roots are dear, and the flow is asked for at several drops
            self._last_inlet_pa, self._last_choked_ml_s = inlet_pa, self.choked_ml_s(inlet_pa)
        k_cr_ppm = self._k_cr_ppm or _TYPICAL_K_CR_PPM
        return models.venturi_flow_ml_s(self._last_choked_ml_s, inlet_pa + self._vacuum_pa, drop_pa, k_cr_ppm)

    def most_ml_s(self, inlet_pa: int, drop_pa: int) -> int:
        return self.flow_ml_s(inlet_pa, drop_pa) * 13 // 10
