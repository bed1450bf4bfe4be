"""The wet/dry valve, which sets the solution flow: sized by the nozzle model, and trimmed on the flowmeter.

The trim makes up for whatever characteristic the valve has, from linear to equal-percentage. An opening
is a share of the full area or of the full stroke, where _OPEN is all of it.
"""

from foamfw.const import const
from foamfw.core.alarm_table import SENSOR_MISMATCH
from foamfw.core.cafs.kernels import log2_q10
from foamfw.core.cafs.models import solution_area_mm2_x100, solution_flow_ml_s
from foamfw.core.fixed import clamp, lowpass, scale
from foamfw.core.readings import Readings
from foamfw.core.settings import Settings
from foamfw.core.signals import FULL_DUTY

# A small tip backs the mixer up until the air valve has no drop left to meter with. So the solution is
# cut back as the drop falls from the first of these to the second, though only to the least flow.
FULL_FLOW_DROP_PA = const(200_000)
NO_FLOW_DROP_PA = const(40_000)
LEAST_FLOW_PCT = const(30)
LEAST_SIZING_DROP_PA = const(100_000)  # keeps the valve from flying open at a shut tip
# An engine may feed one hose that is no wider than a portable unit's. So up to that drop, it cuts back as
# a unit with this full flow would.
ONE_HOSE_ML_S = const(4500)
# Once the air is held, a drop that is still small is a shut tip. Between these the valve closes down to
# `min_flow`, so that no solution flows without air, and false pulses stand out.
_BACKED_UP_DROP_PA = const(50_000)
_SHUT_DROP_PA = const(15_000)

_OPEN = const(1 << 14)
_STICTION = const(_OPEN // 20)
# The trim rests between these, which are further apart than a sticky valve's jump. Too much flow is
# the worse fault, as the compressor cannot match it.
_TOO_OPEN = const(_OPEN // 128)
_TOO_SHUT = const(_OPEN * 45 // 1000)
_TRIM_HIGH = const(_OPEN // 2)  # a rangeability of 50 needs 40 % of the stroke
_TRIM_RETREAT = const(_OPEN * 15 // 100)
_EASE_MS = const(600)
_LAG_MS = const(700)  # of the valve and the flowmeter
_TRIM_MS = const(1200)


class WetDry:
    def __init__(self, readings: Readings) -> None:
        self._readings = readings
        self._asked = _OPEN  # area
        self._lagged = _OPEN  # the same, as late as the flowmeter may see it
        self._trim = self._stated_trim = 0
        self.trimming = 0  # the sign of the error that is being taken out
        self._most_trim = 0
        self._stroke = _OPEN
        self._widest = _OPEN  # that the valve may still be open
        self.moving = False
        self.at_stop = False
        self.duty = 0

    def configure(self, settings: Settings, best_flow_ml_s: int) -> None:
        self._full_mm2_x100 = settings.water_valve_area_mm2_x100
        self._stop = _OPEN * settings.water_valve_stop_permille // 1000 if settings.has_wet_dry else _OPEN
        # An equal-percentage valve needs 8 % more stroke for each doubling of its rangeability past 2.
        stated_trim = max(log2_q10(settings.water_valve_rangeability_x100) - log2_q10(200), 0) * 4 // 3
        if stated_trim != self._stated_trim:
            self._trim = self._most_trim = self._stated_trim = stated_trim
        self._min_flow_ml_s = settings.min_flow_ml_s
        self._best_flow_ml_s = best_flow_ml_s
        self._one_hose_ml_s = one_hose_ml_s = min(best_flow_ml_s, ONE_HOSE_ML_S)
        self._least_flow_ml_s = max(one_hose_ml_s * LEAST_FLOW_PCT // 100, 3 * settings.min_flow_ml_s)

    def flow_ml_s(self, inlet_pa: int, drop_pa: int) -> int:
        """What the valve passes, if the trim has done its work."""
        return solution_flow_ml_s(scale(self._full_mm2_x100, self._asked + self._lagged, 2 * _OPEN), drop_pa)

    def most_ml_s(self, inlet_pa: int, drop_pa: int) -> int:
        """No valve passes more than a linear one that is 40 % too large, and sticking."""
        opening = (self._widest + _STICTION) * 7 // 5
        return solution_flow_ml_s(scale(self._full_mm2_x100, opening, _OPEN), drop_pa)

    def steer(self, throttle: bool, foaming: bool, unmetered: int, dt_ms: int) -> None:
        """Sets `duty`. Without `throttle` the valve eases open, to give all the water there is.

        While the flow is `unmetered`, the drop across the valve is all that shows it, so some is kept.
        """
        stop, wanted = self._stop, _OPEN
        drop_pa = self._readings.water_pa - self._readings.out_pa
        if throttle:
            wanted = self._opening_for(
                self._wanted_ml_s(drop_pa, foaming), max(drop_pa, LEAST_SIZING_DROP_PA)
            )
            if drop_pa < -_BACKED_UP_DROP_PA:  # the pump has been slowed, or the sensors are swapped
                wanted = self._asked
        elif unmetered and drop_pa < LEAST_SIZING_DROP_PA:
            wanted = self._asked
        self._asked = asked = lowpass(self._asked, clamp(wanted, stop, _OPEN), dt_ms, _EASE_MS)
        self._lagged = lowpass(self._lagged, asked, dt_ms, _LAG_MS)
        self.moving = abs(asked - self._lagged) > asked >> 3
        # Every characteristic meets the linear one at both ends, so the trim fades out towards them.
        reach = clamp(2 * (_OPEN - asked), 0, clamp(8 * asked, 0, _OPEN))
        self._stroke = stroke = clamp(asked + (self._trim * reach >> 14), stop, _OPEN)
        self._widest = lowpass(self._widest, stroke, dt_ms, _LAG_MS) if stroke < self._widest else stroke
        self.at_stop = stroke <= stop + (_TOO_SHUT if wanted <= stop else 0)
        self.duty = (_OPEN - stroke) * FULL_DUTY // (_OPEN - stop or 1)

    def release(self) -> None:
        """The interlock has let go of the valve, and its spring has opened it."""
        self._asked = _OPEN
        self._most_trim = self._stated_trim

    def _wanted_ml_s(self, drop_pa: int, foaming: bool) -> int:
        best, least = self._best_flow_ml_s, self._least_flow_ml_s
        if drop_pa < _BACKED_UP_DROP_PA and not foaming:
            wanted = scale(drop_pa - _SHUT_DROP_PA, least, _BACKED_UP_DROP_PA - _SHUT_DROP_PA)
            return max(wanted, self._min_flow_ml_s)
        if drop_pa < FULL_FLOW_DROP_PA:
            more = best - self._one_hose_ml_s
            best = scale(drop_pa - NO_FLOW_DROP_PA, self._one_hose_ml_s, FULL_FLOW_DROP_PA - NO_FLOW_DROP_PA)
            if more and drop_pa > LEAST_SIZING_DROP_PA:
                best += scale(drop_pa - LEAST_SIZING_DROP_PA, more, FULL_FLOW_DROP_PA - LEAST_SIZING_DROP_PA)
        return best if best > least else least

    def _opening_for(self, flow_ml_s: int, drop_pa: int) -> int:
        return scale(solution_area_mm2_x100(flow_ml_s, drop_pa), _OPEN, self._full_mm2_x100)

    def trim(self, comparable: bool, dt_ms: int) -> int:
        """Hold the area that the flowmeter shows against the one asked for. Returns the alarm conditions."""
        readings = self._readings
        drop_pa = readings.water_pa - readings.out_pa
        if not readings.metered_ml_s:
            self._most_trim = self._stated_trim  # a meter that can stop has no false pulses
        if not comparable or drop_pa <= 0 or not readings.metered_ml_s:
            self.trimming = 0
            return 0
        found = clamp(self._opening_for(readings.metered_ml_s, drop_pa), 1, 2 * _OPEN)
        # While the valve moves, anything between where it was and where it is going is right.
        asked, lagged, stroke = self._asked, self._lagged, self._stroke
        due = clamp(found, min(asked, lagged), max(asked, lagged))
        # The stroke that would mend it. A linear valve is steepest near its seat, and no other is steeper.
        middle = due + found >> 1
        error = (due - found) * clamp(stroke, min(middle, _OPEN // 4), _OPEN // 4) // middle
        if not -_TOO_OPEN <= error <= _TOO_SHUT:
            self.trimming = 1 if error > 0 else -1
        elif error * self.trimming < _TOO_OPEN // 2:
            self.trimming = 0
        # False pulses would have the trim shut the water off. But a valve's characteristic does not change,
        # so the trim may never fall far below the most that it has needed.
        if asked < _OPEN // 2:
            self._most_trim = max(self._most_trim, self._trim)
        least_trim = max(self._most_trim - _TRIM_RETREAT, -_STICTION - asked // 4)
        if error < 0:
            exhausted = self._trim <= least_trim or stroke == self._stop
        else:
            exhausted = self._trim == _TRIM_HIGH or stroke > _OPEN - _TOO_SHUT
        if exhausted:
            self.trimming = 0
            return SENSOR_MISMATCH if found * 5 < due * 3 or found * 2 > (due + _STICTION) * 3 else 0
        if self.trimming:
            self._trim = min(self._trim + error * clamp(dt_ms, 0, 200) // _TRIM_MS, _TRIM_HIGH)
        return 0
