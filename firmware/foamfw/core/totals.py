"""Water and concentrate used, what is left in the tank, and how long it will last."""

from foamfw.const import const
from foamfw.core.alarm_table import TANK_LOW
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.settings import Settings
from foamfw.core.signals import FLUSH, Status

_MILLION = const(1_000_000)
_ROLLOVER = const(1_000_000_000)
_DEMAND_FILTER_MS = const(2000)
_LONGEST_S = const(359_999)


class Totals:
    def __init__(self, settings: Settings, status: Status) -> None:
        self._settings = settings
        self._status = status
        self._water_ul = 0
        self._concentrate_ul = 0
        self._concentrate_nl = 0
        self._demand_ul_s = 0
        self.refill()

    def refill(self) -> None:
        self._status.tank_ml = self._settings.tank_volume_ml

    def update(self, tank_low: int, dt_ms: int) -> None:
        status = self._status
        litres = 0
        self._water_ul += max((status.flow_ml_s or 0) - status.concentrate_ul_s // 1000, 0) * dt_ms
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
            self._draw_concentrate(status, tank_low, dt_ms)

    def _draw_concentrate(self, status: Status, tank_low: int, dt_ms: int) -> None:
        settings = self._settings
        rate_ul_s = status.concentrate_ul_s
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
        if rate_ul_s:
            self._demand_ul_s = lowpass(self._demand_ul_s or rate_ul_s, rate_ul_s, dt_ms, _DEMAND_FILTER_MS)
            status.time_left_s = clamp(scale(tank_ml, 1000, self._demand_ul_s), 0, _LONGEST_S)
        else:
            self._demand_ul_s = 0
            status.time_left_s = None
