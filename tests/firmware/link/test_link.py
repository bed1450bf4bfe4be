from binascii import crc_hqx
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foamfw.core.params import PARAMS
from foamfw.link.ascii import crc16
from foamfw.link.lines import LONGEST_REQUEST, Reply, Request
from foamsim.image.protocol import frame, unframe
from support.unix_board import needs_unix_port

SMALL_INTS = st.integers(-(2**30) + 2, 2**30 - 1)


class Wire:
    def __init__(self):
        self.bytes = bytearray()

    def write(self, byte):
        self.bytes.append(byte)
        return True


def accepted(request, data):
    return sum(map(request.feed, data))


@given(st.binary(max_size=200))
def test_the_crc_is_the_standard_librarys(data):
    assert crc16(bytearray(data), len(data)) == crc_hqx(data, 0xFFFF)


@given(st.binary(max_size=400), st.lists(SMALL_INTS, min_size=1, max_size=12))
def test_a_sound_line_is_read_whatever_came_before_it(garbage, numbers):
    request = Request()
    accepted(request, garbage + b"\n")
    assert accepted(request, frame(" ".join(map(str, numbers)))) == 1
    assert [request.next_number() for _ in numbers] == numbers
    assert not request.more() and request.next_number() is None


@given(st.data())
def test_one_wrong_byte_rejects_the_line(data):
    line = bytearray(frame("12 set expansion 800"))
    at = data.draw(st.integers(0, len(line) - 2))
    line[at] = data.draw(
        st.integers(0, 255).filter(lambda byte: bytes([byte]).upper() != line[at : at + 1].upper())
    )
    assert accepted(Request(), line) == 0


@pytest.mark.parametrize(("length", "expected"), [(LONGEST_REQUEST, 1), (LONGEST_REQUEST + 1, 0), (5000, 0)])
def test_the_length_limit_is_exact(length, expected):
    assert accepted(Request(), frame("x" * (length - 5))) == expected


@pytest.mark.parametrize("word", ["", "-", "1x", "--1", "+1", "1.5", str(2**30), "9" * 40])
def test_what_is_not_a_small_integer_is_not_a_number(word):
    request = Request()
    assert accepted(request, frame(f"1 {word} 2"))
    assert [request.next_number() for _ in range(3)] == [1, None, 2]


@given(
    st.lists(
        SMALL_INTS
        | st.none()
        | st.text(st.characters(min_codepoint=32, max_codepoint=126), min_size=1, max_size=300),
        min_size=1,
        max_size=60,
    )
)
def test_any_reply_is_one_sound_line(items):
    reply, wire = Reply(), Wire()
    for item in items:
        (reply.text if isinstance(item, str) else reply.number)(item)
    reply.finish()
    while reply.busy:
        reply.send(wire, 7)
    wanted = " ".join("?" if item is None else str(item) for item in items)
    assert wire.bytes.count(b"\n") == 1
    assert wire.bytes[:-6].decode()[:400] == wanted[:400]
    assert int(wire.bytes[-5:], 16) == crc_hqx(wire.bytes[:-6], 0xFFFF)


def test_every_name_fits_the_buffer_that_it_is_compared_in():
    assert max(len(row[0]) for row in PARAMS) <= 32


def test_the_host_rejects_what_is_not_a_frame():
    assert [unframe(line) for line in (b"", b">>> ", b"\xff*0000", b"1 ok*0000", frame("1 ok"))] == [
        None
    ] * 4 + ["1 ok"]


@needs_unix_port
def test_the_unit_describes_itself(make_rig):
    rig = make_rig()
    assert rig.ask("id").split()[:3] == ["ok", "foamctl", "1"]
    assert (
        rig.ask("describe parameter 0")
        == "ok expansion 400 2000 800 operator 0.01 ; Foam volume over solution volume"
    )
    assert rig.ask("describe alarm 0") == "ok CAVITATION_LOST critical"
    assert rig.ask("describe field 0") == "ok time_ms"
    assert rig.ask(f"describe parameter {len(PARAMS)}").startswith("error range")
    assert rig.ask("describe nothing 0").startswith("error syntax")
    assert rig.ask("frobnicate").startswith("error unknown")


@needs_unix_port
def test_only_operator_parameters_change_while_flowing(make_rig):
    rig = make_rig()
    rig.foam()
    for name, _, low, _, _, access, _ in PARAMS:
        assert rig.ask(f"set {name} {low}").startswith("ok" if access == "operator" else "error flowing"), (
            name
        )
    assert rig.ask("set expansion 800 min_flow 50").startswith("error flowing")
    rig.stand_still()
    assert rig.ask("set min_flow 60 p_air_zero 999999").startswith("error range p_air_zero must be")
    assert rig.ask("get min_flow") == "ok 200"
    assert rig.ask("set min_flow 60") == "ok"
    assert rig.ask("set min_flo 60").endswith("did you mean min_flow?")


@needs_unix_port
@pytest.mark.parametrize("abuse", ["garbage", "overlong", "flood", "deaf"])
def test_a_bad_host_never_disturbs_control(rig, abuse):
    rig.foam()
    rng = Random(1)
    rig.board.host_reads = abuse != "deaf"
    for _ in range(150):
        rig.board.to_send += {"garbage": rng.randbytes(100), "overlong": b"x" * 100}.get(
            abuse, frame("1 status")
        )
        rig.run(0.01)
        assert rig.board.outputs.air_open
    rig.board.host_reads = True
    rig.board.to_send += b"\n"
    rig.run(6 if abuse in ("flood", "deaf") else 1)
    stats = rig.board.stats()
    assert (stats["overruns"], stats["allocated"], rig.board.resets) == (0, 0, [])
    assert stats["rejected_lines"] > 0 or abuse in ("flood", "deaf")


@needs_unix_port
def test_a_ctrl_c_among_garbage_does_not_stop_even_an_idle_unit(make_rig):
    rig = make_rig()
    rig.world.mode = "off"
    rig.stand_still()
    rig.run(1)
    rig.board.to_send += b"noise\r\x03\r\x01\n\x03"
    rig.run(2)
    assert (rig.board.doing, rig.board.resets) == ("tick", [])
