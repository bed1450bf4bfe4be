"""The Modbus server, byte by byte. The CRCs are pymodbus's."""

import struct
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.framer.rtu import FramerRTU

from foamfw.core.settings import Settings
from foamfw.core.signals import TIME_MASK, Status
from foamfw.link.modbus import Modbus
from foamsim.virtual.hardware import Uart

REGISTERS = 52


def sealed(text):
    body = bytes.fromhex(text) if isinstance(text, str) else text
    return body + FramerRTU.compute_CRC(body).to_bytes(2, "big")


def read(first, count, address=1, function=3):
    return sealed(struct.pack(">BBHH", address, function, first, count))


ASK_VERSION, VERSION = read(0, 1), sealed("01 03 02 0001")


class Bus:
    """The clock wraps in its first second."""

    def __init__(self, **settings):
        self.uart, self.status, self.now_ms = Uart(), Status(), TIME_MASK - 55
        self.server = Modbus(self.uart, Settings({"kind": 1, **settings}), self.status)
        self.wait(50)

    def wait(self, ms, dt_ms=10):
        """Returns what the server sent."""
        for _ in range(ms // dt_ms):
            self.now_ms = self.now_ms + dt_ms & TIME_MASK
            self.server.serve(self.now_ms)
        sent, self.uart.sent = bytes(self.uart.sent), bytearray()
        return sent

    def ask(self, data, a_tick=256, wait_ms=70):
        sent = b""
        for at in range(0, len(data), a_tick):
            self.uart.received += data[at : at + a_tick]
            sent += self.wait(10)
        return sent + self.wait(wait_ms)

    def value(self, first, form):
        answer = self.ask(read(first, struct.calcsize(form) // 2))
        assert answer == sealed(answer[:-2])
        return struct.unpack(form, answer[3:-2])[0]


def test_the_specifications_own_crc():
    assert sealed("02 07") == bytes.fromhex("02 07 41 12")  # Modbus over Serial Line 1.02, appendix B


@pytest.mark.parametrize("function", [3, 4])
def test_the_map_starts_with_its_version_and_the_kind(function):
    assert Bus().ask(read(0, 2, function=function)) == sealed(f"01 0{function} 04 0001 0001")


@pytest.mark.parametrize("value", [0, 1, -1, 65_535, 65_536, -65_537, 2**30 - 1, -(2**30)])
def test_a_long_value_is_signed_with_its_high_half_first(value):
    bus = Bus()
    bus.status.margin_pa = value
    assert bus.value(22, ">i") == value


def test_a_short_value_is_signed():
    bus = Bus()
    bus.status.margin_permille = -1000
    assert bus.value(3, ">h") == -1000


def test_unknown_has_its_code_and_is_never_the_last_value():
    bus = Bus()
    bus.status.margin_pa = bus.status.margin_permille = 7
    assert (bus.value(22, ">I"), bus.value(3, ">H")) == (7, 7)
    bus.status.margin_pa = bus.status.margin_permille = None
    assert (bus.value(22, ">I"), bus.value(3, ">H")) == (0x8000_0000, 0x8000)


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        ("01 06 0002 0000", "01 86 01"),
        ("01 05 0000 ff00", "01 85 01"),
        ("01 01 0000 0008", "01 81 01"),
        ("01 10 0000 0002 04 0001 0002", "01 90 01"),
        ("01 10 0000 007b f6" + "00" * 246, "01 90 01"),
        ("01 11", "01 91 01"),
        ("01 2b 0e 01 00", "01 ab 01"),
        ("01 03 0034 0001", "01 83 02"),
        ("01 04 0033 0002", "01 84 02"),
        ("01 03 ffff 007d", "01 83 02"),
        ("01 03 0000 0000", "01 83 03"),
        ("01 03 0000 007e", "01 83 03"),
        ("01 03 0000 0001 00", "01 83 03"),
    ],
    ids=lambda text: text[:20],
)
def test_anything_else_gets_the_standard_exception(request_, answer):
    assert Bus().ask(sealed(request_), a_tick=17) == sealed(answer)


def test_the_whole_map_can_be_read_at_once():
    assert len(Bus().ask(read(0, REGISTERS))) == 5 + 2 * REGISTERS


@pytest.mark.parametrize("address", [0, 1, 16, 18, 247])
def test_another_address_gets_silence(address):
    bus = Bus(modbus_address=17)
    assert bus.ask(read(0, 1, address)) == b""
    assert bus.ask(read(0, 1, 17)) == sealed("11 03 02 0001")


def test_any_wrong_bit_gets_silence_and_the_next_request_an_answer():
    bus = Bus()
    for bit in range(64):
        assert bus.ask((int.from_bytes(ASK_VERSION) ^ 1 << bit).to_bytes(8)) == b""
        assert bus.ask(ASK_VERSION) == VERSION


@pytest.mark.parametrize("speed", range(3))
@pytest.mark.parametrize("a_tick", [1, 3, 8])
def test_a_request_may_come_in_pieces_and_is_answered_after_the_gap_in_time(speed, a_tick):
    bus = Bus(modbus_speed=speed)
    gap_ms = 3.5 * 11_000 / Settings({"modbus_speed": speed}).modbus_baud()
    assert bus.ask(ASK_VERSION, a_tick, wait_ms=int(gap_ms)) == b""
    assert bus.wait(20) == VERSION


def test_the_rest_of_a_request_may_come_after_a_pause():
    """A USB adapter sends in packets."""
    bus = Bus()
    assert bus.ask(ASK_VERSION[:3], wait_ms=30) + bus.ask(ASK_VERSION[3:]) == VERSION


def test_its_own_echo_gets_no_answer():
    bus = Bus()
    for request in (ASK_VERSION, read(0, REGISTERS), read(99, 1)):
        assert bus.ask(bus.ask(request)) == b""


def test_a_request_that_another_servers_answer_carries_as_data_is_not_one():
    assert Bus().ask(read(0, 4, 2) + sealed(b"\x02\x03\x08" + ASK_VERSION), a_tick=17) == b""


def test_it_does_not_talk_over_a_client_that_has_moved_on():
    assert Bus().ask(ASK_VERSION + read(0, 1, 2)) == b""


def test_a_request_that_has_waited_out_a_pause_is_dropped():
    bus = Bus()
    bus.uart.received += ASK_VERSION
    assert bus.wait(400, 400) + bus.wait(100) == b""
    assert bus.ask(ASK_VERSION) == VERSION


def test_on_a_busy_bus_it_answers_each_of_its_own_requests_and_nothing_else():
    bus, rng = Bus(), Random(1)
    for _ in range(500):
        address, count = rng.randint(2, 247), rng.randint(1, 125)
        others = read(0, count, address) + sealed(bytes((address, 3, 2 * count)) + rng.randbytes(2 * count))
        is_ours = rng.random() < 0.5
        assert bus.ask(others + ASK_VERSION * is_ours, rng.choice((9, 17, 104))) == VERSION * is_ours


@given(st.binary(max_size=600), st.integers(1, 256))
def test_no_noise_costs_the_request_after_it(noise, a_tick):
    assert Bus().ask(noise + ASK_VERSION, a_tick) == VERSION
