"""A generator's start: the pump coming up, and then the foam line filling. Each has a time limit."""

from foamfw.const import const
from foamfw.core.fixed import clamp
from foamfw.core.pump import Pump
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings

_LEVEL_MS = const(1000)
_LONGEST_TROUGH_MS = const(2000)
_LONGEST_FILL = const(3)  # start times


class _Climb:
    """How long it is since a pressure last gained a step. Ripple and hunting gain none."""

    def __init__(self) -> None:
        self.restart(0)

    def restart(self, pressure_pa: int) -> None:
        self._mark_pa = self.top_pa = pressure_pa
        self.level_ms = 0
        self.dipped = False

    def follow(self, pressure_pa: int, step_pa: int, dt_ms: int) -> None:
        if pressure_pa > self._mark_pa + step_pa:
            self.restart(pressure_pa)
        elif self.level_ms < 60_000:
            self.level_ms += dt_ms
        self.top_pa = max(self.top_pa, pressure_pa)
        self.dipped = self.dipped or pressure_pa < self.top_pa - (step_pa >> 1)

    def trough_ms(self, age_ms: int) -> int:
        """How long a trough of hunting can stall a climb that has taken this long."""
        return clamp(age_ms - self.level_ms >> 2, 0, _LONGEST_TROUGH_MS)


class Start:
    def __init__(self, readings: Readings, pump: Pump) -> None:
        self._readings = readings
        self._pump = pump
        self._inlet = _Climb()
        self._outlet = _Climb()
        self._age_ms = 0
        self.grace = True  # the pump is still coming up
        self.filling = True  # so may the back pressure be, of its own accord

    def configure(self, settings: Settings) -> None:
        self._start_ms = settings.start_time_ms
        self._running_pa = settings.running_pressure_pa
        self._min_inlet_pa = settings.min_inlet_pa
        self._working_pa = settings.rated_inlet_pa // 20 * 19
        self._inlet_step_pa = max(settings.rated_inlet_pa // 150, settings.pressure_error_pa)
        self._outlet_step_pa = settings.rated_inlet_pa >> 8

    def update(self, wanted: bool, known: bool, limit_pa: int, dt_ms: int) -> None:
        inlet_pa, outlet_pa, age_ms = self._readings.water_pa, self._readings.out_pa, self._pump.age_ms
        inlet, outlet = self._inlet, self._outlet
        if not wanted or age_ms < self._age_ms:
            self.grace = self.filling = True
            outlet.restart(outlet_pa)
        self._age_ms = age_ms
        # A pump that is level at its working pressure before foam is selected has no start left to make.
        if not known or inlet_pa < (self._running_pa if wanted else self._min_inlet_pa):
            inlet.restart(inlet_pa)
        else:
            inlet.follow(inlet_pa, self._inlet_step_pa, dt_ms)
        # On a slow climb, each trough of a hunting engine is a pause. A level inlet does not dip,
        # and a failing one falls by more than an eighth.
        pause_ms = _LEVEL_MS
        if inlet.dipped and inlet.top_pa < self._working_pa and inlet_pa * 8 >= inlet.top_pa * 7:
            pause_ms += inlet.trough_ms(age_ms)
        if inlet.level_ms >= pause_ms or age_ms >= self._start_ms or self._pump.lost:
            self.grace = False

        # Far under the limit, a pause may be only the first foam running along an empty line.
        outlet.follow(outlet_pa, self._outlet_step_pa, dt_ms)
        level = outlet.level_ms >= _LEVEL_MS + outlet.trough_ms(age_ms)
        if level and not self.grace and (outlet_pa >= limit_pa >> 2 or age_ms >= self._start_ms):
            self.filling = False
        if age_ms >= _LONGEST_FILL * self._start_ms:
            self.filling = False
