"""Water and concentrate used, what is left in the tank, and how long it will last."""

from foamfw.const import const
from foamfw.core.alarm_table import TANK_LOW
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import FLUSH, Status

_MILLION = const(1_000_000)
_ROLLOVER = const(1_000_000_000)
_GOING_MS = const(2500)
_LONGEST_S = const(359_999)


class Totals:
    def __init__(self, settings: Settings, status: Status, readings: Readings) -> None:
        self._settings = settings
        self._status = status
        self._readings = readings
        self._water_ul = 0
        self._concentrate_ul = 0
        self._concentrate_nl = 0
        self._demand_ul_s = self._dosed_ms = 0
        self.refill()

    def refill(self) -> None:
        self._status.tank_ml = self._settings.tank_volume_ml

    def update(self, tank_low: int, dt_ms: int) -> None:
        status = self._status
        litres = 0
        self._water_ul += max((self._readings.flow_ml_s or 0) - status.concentrate_ul_s // 1000, 0) * dt_ms
        if self._water_ul >= _MILLION:
            litres = self._water_ul // _MILLION
            self._water_ul -= litres * _MILLION
            status.water_l = (status.water_l + litres) % _ROLLOVER
        if status.mode != FLUSH:
            status.flush_left_l = None
        elif status.flush_left_l is None:
            status.flush_left_l = self._settings.flush_volume_l
        else:
            status.flush_left_l = max(status.flush_left_l - litres, 0)
        if self._settings.has_dosing:
            self._draw_concentrate(status, self._readings.concentrate_ul_s, tank_low, dt_ms)

    def _draw_concentrate(self, status: Status, rate_ul_s: int, tank_low: int, dt_ms: int) -> None:
        settings = self._settings
        # In two parts, as litres a second times a long tick would not fit in nanolitres.
        nanolitres = self._concentrate_nl + rate_ul_s % 1000 * dt_ms
        microlitres = self._concentrate_ul + rate_ul_s // 1000 * dt_ms + nanolitres // 1000
        self._concentrate_nl = nanolitres % 1000
        self._concentrate_ul = microlitres % 1000
        tank_ml = status.tank_ml
        if microlitres >= 1000:
            status.concentrate_ml = (status.concentrate_ml + microlitres // 1000) % _ROLLOVER
            tank_ml = tank_ml - microlitres // 1000
        if settings.has_tank_switch:  # the switch is a measurement, and the count only a reckoning
            level_ml = settings.tank_low_volume_ml
            surely_low = tank_low and status.alarms_active & TANK_LOW  # and not just a slosh
            tank_ml = clamp(tank_ml, 0 if tank_low else level_ml, level_ml if surely_low else tank_ml)
        status.tank_ml = tank_ml = clamp(tank_ml, 0, settings.tank_volume_ml)
        # The demand is a mean over up to eight seconds, which is shown once the pump has got going.
        self._dosed_ms = dosed_ms = min(self._dosed_ms + dt_ms, 18_500) if status.concentrate_ul_s else 0
        filter_ms = max(dosed_ms - _GOING_MS, 0) >> 1
        self._demand_ul_s = demand = lowpass(self._demand_ul_s, status.concentrate_ul_s, dt_ms, filter_ms + 1)
        status.time_left_s = clamp(scale(tank_ml, 1000, demand), 0, _LONGEST_S) if filter_ms else None
