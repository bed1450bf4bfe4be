"""One pulse meter: pulses per tick to a flow. It times a gate from one pulse to another, so it is as good
at 5 Hz as at 500. A rate is in the pulse's unit of volume per millisecond: ul gives ml/s.

Compiled as viper (see `fixed`), so a meter is not an object but `array("i", BLANK)`.
"""

from foamfw.const import const, ptr32
from foamfw.core.fixed import lowpass, scale

_SHORTEST_GATE_MS = const(100)
_FILTER_MS = const(100)
_MOST_PULSES = const(100_000)
_LONG_MS = const(60_000)

# A meter's words.
_PULSE_VOLUME = const(0)
_TIMEOUT_MS = const(1)
_MAX_RATE = const(2)
_GATE_OPEN = const(3)
_GATE_MS = const(4)
_GATE_PULSES = const(5)
_GATE_RATE = const(6)
_QUIET_MS = const(7)
_DUE_MS = const(8)
_RATE = const(9)
BLANK = (0, 0, 0, 0, 0, 0, 0, 0, 0, 0)


def configure(meter: ptr32, pulse_volume: int, timeout_ms: int, max_rate: int) -> object:
    meter[_PULSE_VOLUME] = pulse_volume
    meter[_TIMEOUT_MS] = timeout_ms
    meter[_MAX_RATE] = max_rate


def count(meter: ptr32, pulses: int, dt_ms: int) -> int:
    """The filtered rate, which is 0 as soon as a pulse is overdue."""
    if pulses <= 0:
        if meter[_QUIET_MS] < _LONG_MS:
            meter[_QUIET_MS] = meter[_QUIET_MS] + dt_ms
        if meter[_QUIET_MS] > meter[_DUE_MS]:
            meter[_GATE_OPEN] = meter[_RATE] = 0
        else:
            meter[_GATE_MS] = meter[_GATE_MS] + dt_ms
    elif meter[_GATE_OPEN] == 0:
        meter[_GATE_OPEN] = 1
        meter[_QUIET_MS] = meter[_GATE_MS] = meter[_GATE_PULSES] = 0
        meter[_DUE_MS] = meter[_TIMEOUT_MS]
    else:
        meter[_QUIET_MS] = 0
        gate_ms = meter[_GATE_MS] + dt_ms
        pulses += meter[_GATE_PULSES] if pulses < _MOST_PULSES else 0
        if gate_ms >= _SHORTEST_GATE_MS:
            rate = int(scale(pulses, meter[_PULSE_VOLUME], gate_ms))
            meter[_GATE_RATE] = rate if rate < meter[_MAX_RATE] else meter[_MAX_RATE]
            if meter[_RATE] == 0:
                meter[_RATE] = meter[_GATE_RATE]
            due_ms = 3 * gate_ms // pulses + 30
            meter[_DUE_MS] = due_ms if due_ms < meter[_TIMEOUT_MS] else meter[_TIMEOUT_MS]
            gate_ms = pulses = 0
        meter[_GATE_MS] = gate_ms
        meter[_GATE_PULSES] = pulses if pulses < _MOST_PULSES else _MOST_PULSES
    if meter[_RATE] != 0:
        meter[_RATE] = int(lowpass(meter[_RATE], meter[_GATE_RATE], dt_ms, _FILTER_MS))
    return meter[_RATE]


def last_gate_rate(meter: ptr32) -> int:
    """Unfiltered, and it outlives the pulses."""
    return meter[_GATE_RATE]


def quiet_ms(meter: ptr32) -> int:
    return meter[_QUIET_MS]
