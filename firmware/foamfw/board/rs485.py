"""The UART behind an RS-485 transceiver that turns itself round."""

from machine import UART, Pin

from foamfw.board.manifest import MANIFEST
from foamfw.core.settings import Settings

_PARITIES = (0, 1, None)  # by the setting: even, odd and none


def open_uart(tx: int, rx: int, settings: Settings) -> UART:
    """Its buffers each hold a whole frame, so a write never waits. An ESP32's UART 0 is its console."""
    parity = _PARITIES[settings.modbus_parity]
    return UART(
        2 if MANIFEST["chip"] == "esp32" else (tx + 4) // 8 % 2,
        settings.modbus_baud(),
        8,
        parity,
        2 if parity is None else 1,
        tx=Pin(tx),
        rx=Pin(rx),
        txbuf=256,
        rxbuf=256,
    )
