"""How well the loop keeps time."""

from foamfw.const import const

_DEADLINE_US = const(10_000)
_COUNT_MASK = const(0xFFFFFFF)


class Timing:
    FIELDS = ("ticks", "overruns", "pauses", "worst_tick_us", "worst_step_us", "heap_free", "allocated")

    def __init__(self) -> None:
        self.ticks = 0
        self.overruns = 0  # steps that ended after the next was due
        self.pauses = 0  # the same, but by choice, at a standstill
        self.worst_tick_us = 0  # sensors in to outputs out
        self.worst_step_us = 0  # with the chores, from when it was due
        self.heap_free = 0  # after the last collection
        self.allocated = 0  # 1 once a step has asked the locked heap for memory

    def note_tick(self, took_us: int) -> None:
        self.ticks = (self.ticks + 1) & _COUNT_MASK
        if took_us > self.worst_tick_us:
            self.worst_tick_us = took_us

    def note_step(self, took_us: int, paused: bool) -> None:
        late = took_us > _DEADLINE_US
        if paused:
            self.pauses = (self.pauses + late) & _COUNT_MASK
            return
        self.overruns = (self.overruns + late) & _COUNT_MASK
        if took_us > self.worst_step_us:
            self.worst_step_us = took_us
