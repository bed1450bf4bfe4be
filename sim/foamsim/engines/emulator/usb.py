"""The host on the emulated Pico's USB port, made to behave like a real one."""

from typing import Any

_SOF_RD, _SIE_STATUS = 0x48, 0x50
_SUSPENDED = 1 << 4
_SUSPEND_NS = 3e6  # of silence on the bus


class UsbHost:
    """`received` is what the board has sent, and `to_send` what it has yet to take."""

    def __init__(self, cdc: Any, clock: Any) -> None:
        self._cdc, self._controller, self._clock = cdc, cdc.usb, clock
        self.received = bytearray()
        self.to_send = bytearray()
        self.connections = 0
        self._held_read: tuple[int, int] | None = None
        self._gone_ns: float | None = None
        self._suspend_alarm = clock.create_alarm(self._suspend)

        controller = self._controller
        self._deliver, controller.on_endpoint_read = controller.on_endpoint_read, self._on_read
        self._read_register, controller.read_uint32 = controller.read_uint32, self._on_register_read
        self._write_register, controller.write_uint32 = controller.write_uint32, self._on_register_write
        cdc.on_serial_data = self._on_data
        cdc.on_device_connected = self._on_connected

    @property
    def plugged_in(self) -> bool:
        return self._gone_ns is None

    def pull(self) -> None:
        """The frames stop, and nobody drops DTR. To the chip, a host that goes to sleep looks the same."""
        self._gone_ns = self._clock.nanos
        self._suspend_alarm.schedule(_SUSPEND_NS)

    def plug_in(self) -> None:
        self._gone_ns = None
        self._suspend_alarm.cancel()
        self._cdc._on_controller_reset()
        self._controller.reset_device()

    def serve(self) -> None:
        cdc = self._cdc
        if not self.plugged_in:
            self.to_send.clear()
        if cdc._out_endpoint < 0:  # not enumerated
            self._held_read = None
            return
        while self.to_send and not cdc.tx_fifo.full:
            cdc.send_serial_byte(self.to_send.pop(0))
        if self._held_read and not cdc.tx_fifo.empty:
            held, self._held_read = self._held_read, None
            self._deliver(*held)

    def _suspend(self) -> None:
        self._controller._sie_status |= _SUSPENDED
        self._controller._sie_status_updated()

    def _on_read(self, endpoint: int, size: int) -> None:
        """The emulator answers an idle endpoint with empty packets. That flood of interrupts keeps the
        processor awake and triples its timings. A real host stays silent until it has data."""
        if endpoint == self._cdc._out_endpoint and self._cdc.tx_fifo.empty:
            self._held_read = (endpoint, size)
        else:
            self._deliver(endpoint, size)

    def _on_register_read(self, offset: int) -> int:
        """The emulator counts no frames."""
        if offset != _SOF_RD:
            return self._read_register(offset)
        return int((self._clock.nanos if self._gone_ns is None else self._gone_ns) // 1e6) & 0x7FF

    def _on_register_write(self, offset: int, value: int) -> None:
        """Nor does it let the suspend flag be cleared."""
        if offset == _SIE_STATUS and self._controller.raw_write_value & _SUSPENDED:
            self._controller._sie_status &= ~_SUSPENDED
        self._write_register(offset, value)

    def _on_data(self, data: bytes) -> None:
        if self.plugged_in:
            self.received += data

    def _on_connected(self) -> None:
        self.connections += 1
