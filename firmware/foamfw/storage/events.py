"""The event log: gathered in RAM, and appended to flash at a standstill."""

from foamfw.const import const
from foamfw.core.alarm_table import first_of
from foamfw.core.signals import HELD_PROVING, HOLDS, MODES, Status
from foamfw.storage.files import replace, size

HEADER = "foamctl events 1\n"
NEWER = "/events.log"
OLDER = "/events.old"
_FILE_BYTES = const(16_000)
_CAPACITY = const(128)


class EventLog:
    """When RAM is full it keeps the oldest, which hold the cause, and counts the rest."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._times_ms = [0] * _CAPACITY
        self._kinds = [""] * _CAPACITY
        self._details = [""] * _CAPACITY
        self._values: list[int | None] = [None] * _CAPACITY
        self._lost = 0
        self._mode = -1
        self._hold = 0
        self._is_holding = False
        self._active = self._active_2 = 0
        self._unacknowledged = self._unacknowledged_2 = 0
        self.now_ms = 0
        self.pending = 0

    def add(self, kind: str, detail: str = "", value: "int | None" = None) -> None:
        index = self.pending
        if index == _CAPACITY:
            self._lost += 1
            return
        self._times_ms[index] = self.now_ms
        self._kinds[index] = kind
        self._details[index] = detail
        self._values[index] = value
        self.pending = index + 1

    def observe(self, status: Status, now_ms: int) -> None:
        """Log what has changed."""
        self.now_ms = now_ms
        if status.mode != self._mode:
            self._mode = status.mode
            self.add("mode", MODES[status.mode])
        if status.hold != self._hold and status.hold != HELD_PROVING:
            self._hold = status.hold
            self.add("held" if status.hold else "released", HOLDS[status.hold])
        if bool(status.margin_hold) != self._is_holding:
            self._is_holding = not self._is_holding
            self.add("margin-hold", "engaged" if self._is_holding else "off")
        new, new_2 = status.alarms_unacknowledged, status.alarms_unacknowledged_2
        if self._unacknowledged & ~new or self._unacknowledged_2 & ~new_2:
            self.add("acknowledged")
        self._unacknowledged, self._unacknowledged_2 = new, new_2
        if self._active != status.alarms_active or self._active_2 != status.alarms_active_2:
            self._add_alarms(self._active, status.alarms_active, 0)
            self._add_alarms(self._active_2, status.alarms_active_2, 1)
            self._active, self._active_2 = status.alarms_active, status.alarms_active_2

    def _add_alarms(self, before: int, now: int, word: int) -> None:
        changed = before ^ now
        while changed:
            bit = changed & -changed
            self.add("alarm" if bit & now else "cleared", first_of(bit, word).name)
            changed ^= bit

    def flush(self, boot: int) -> None:
        """Two files take turns, so the log is bounded. On littlefs an append is all or nothing."""
        path = self._folder + NEWER
        length = size(path) or 0
        if length > _FILE_BYTES:
            replace(path, self._folder + OLDER)
            length = 0
        with open(path, "ab") as file:
            if not length:
                file.write(HEADER.encode())
            for index in range(self.pending):
                value = self._values[index]
                fields = (boot, self._times_ms[index], self._kinds[index], self._details[index])
                file.write(("%d,%d,%s,%s," % fields + ("" if value is None else str(value)) + "\n").encode())
            if self._lost:
                file.write(("%d,%d,lost,events,%d\n" % (boot, self.now_ms, self._lost)).encode())
        self.pending = self._lost = 0
