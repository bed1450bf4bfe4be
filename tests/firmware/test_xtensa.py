"""The ESP32 build's machine code, run in an interpreter beside the Python that it was compiled from."""

import operator
from array import array
from itertools import product
from random import Random

import pytest

from foamfw.core import analog, delays, fixed, pulses
from foamfw.core.cafs import kernels
from foamfw.core.controller import Controller, unit_class
from foamfw.core.generator import models
from foamfw.core.params import CAFS, SUBSURFACE
from foamfw.core.sensors import Sensor
from foamfw.core.settings import Settings
from foamfw.core.signals import Inputs
from foamfw.link import ascii, rtu
from foamsim import load_profile
from foamsim.image.build import build, compile_module
from foamsim.image.pin_map import load_pin_map
from support.extremes import extreme_inputs, extreme_settings
from support.xtensa import Fault, mpy
from support.xtensa.cpu import Code, Cpu
from support.xtensa.memory import Memory
from support.xtensa.runtime import Runtime
from support.xtensa.twins import Twins, public

KINDS = (CAFS, SUBSURFACE)
MOST = 2**30 - 1


@pytest.fixture(scope="module")
def files():
    """The deployed files that hold machine code, by module."""
    built = build(load_pin_map("esp32"), load_profile("cafs-portable"))
    return {
        path.removeprefix(f"{built.folder}/").removesuffix(".mpy").replace("/", "."): data
        for path, data in built.files.items()
        if path.endswith(".mpy") and mpy.has_machine_code(data)
    }


def installed(files, monkeypatch):
    for kind in KINDS:
        unit_class(kind)  # imported later, it would keep the twins for good
    twins = Twins(files)
    twins.install(monkeypatch)
    return twins


def drive_controllers(rng):
    inputs = Inputs()
    for kind in KINDS * 4:
        controller = Controller(Settings(extreme_settings(rng, kind)))
        for row in extreme_inputs(rng, 200):
            vars(inputs).update(zip(Inputs.FIELDS, row, strict=True))
            controller.tick(inputs)


def drive_a_sensor(rng):
    """Stuck, rippling, stopped dead and noisy, across the range. The controllers' inputs only step."""
    for averaged, level in product((False, True), (11_900, 45_000, 61_000)):
        sensor = Sensor(averaged)
        sensor.configure(Settings(), 1_600_000, 0, 1_000_000, raw=not averaged)
        for swing in (0, 800, 0, 11_000):
            for _ in range(40):
                dt_ms = rng.choice((10, 10, 50, 2000))
                sensor.read(min(level + rng.randint(-swing, swing), 65_535), dt_ms, rng.randrange(2))
                analog.confront(sensor.words, rng.choice((0, 500, 1000)), rng.randrange(4), dt_ms)

    sensor = Sensor()
    sensor.configure(Settings(), 1_600_000, 0, 1_000_000, raw=True)
    for swing, tick in product((200, 20_000), range(100)):  # turning back at every sample
        sensor.read(12_500 + tick % 2 * swing + rng.randrange(3), 10, 0)
    for tick in range(1220):  # until the time for which it has been dead stops counting, at a minute
        sensor.read(12_500, 50, tick > 5)


def each(function, *values):
    for arguments in product(*values):
        function(*arguments)


def drive_arithmetic():
    sizes = (1, 3, 0x7FFF, 0x8000, 1_000_000, MOST)
    each(fixed.scale, (-MOST, -0x8000, -1, 0, *sizes), (0, *sizes), sizes)
    each(fixed.root_q5, (-MOST, 0, 1, 2, 2**26 - 1, 2**26, 2**28 - 1))
    values = (1 - 2**29, -1, 0, 2**18 - 1, 2**18, 2**29 - 1)
    each(fixed.lowpass, values, values, (0, 1, 2047), (1, 60_000))
    each(fixed.steady, values, values, (2047,), (1, 60_000), (0, 2**29))
    each(fixed.clamp, (-MOST - 1, 0, MOST), (-MOST - 1, 0), (0, MOST))


def drive_models():
    pressures = (0, 4095, 4096, 101_325, 3_999_999, 4_000_000, MOST)
    each(kernels.gas_flux, pressures, pressures, (-100, 20, 300))
    each(kernels.log2_q10, (1, 2, 3, 2**14 - 1, 2**14, 2**15 - 1, 2**15, 2**17))
    heads, ratios = (1, 100_000, 2**28 - 1), (0, 100_000, 999_999)
    each(models.choked_flow_ml_s, (0, 10_000, MOST), heads, (-1, *heads))
    each(models.venturi_flow_ml_s, (0, MOST), (0, *heads), (-1, *heads), ratios)
    for limit in (models.limit_pa, models.inlet_for_limit_pa):
        each(limit, (-100_000, 0, 4_000_000), ratios, ratios, (3000, 107_000))
    each(models.vapour_pa, (1, 80))


def drive_meters_and_delays(rng):
    for volume, timeout_ms, max_rate in product((1, MOST), (100, 60_000), (1, 2**29 - 1)):
        meter = array("i", pulses.BLANK)
        pulses.configure(meter, volume, timeout_ms, max_rate)
        busy = [rng.choice((0, 1, 99_999, 100_000, MOST)) for _ in range(40)]
        for count in busy:
            pulses.count(meter, count, rng.choice((0, 10, 100, 2000)))
        for _ in range(32):
            pulses.count(meter, 0, 2000)
        pulses.last_gate_rate(meter)
        pulses.quiet_ms(meter)

    words = array("i", delays.BLANK)
    for _ in range(30):
        words.extend((rng.choice((0, 50, 60_000)), rng.choice((0, 50, 60_000)), 0))
    active = 0
    for _ in range(40):
        active ^= delays.expired(
            words, rng.choice((0, MOST, rng.getrandbits(30))), active, rng.choice((10, 2000))
        )


def drive_ascii(rng):
    """Each line ends where the kernel must stop, so that one byte more is a fault."""
    for line in (b"", b"123456789", b"\xff" * 255, rng.randbytes(255)):
        ascii.crc16(line, len(line))
    for word in (b"", b"get", b"set", b"gem"):
        ascii.same(bytearray(b"7 get"), 2, word, len(word))
    each(ascii.hex_digit, (*range(17), -1, MOST))
    numbers = (0, 9, 10, -1, -10, 999_999_999, 10**9, MOST, -MOST, -MOST - 1)
    for number in numbers:
        ascii.put_number(bytearray(1 + len(str(number))), 1, number)
    for text in (*numbers, MOST + 1, 2**31, 2**32 + 1, "", "-", "--1", "007", "1/", "1:", "\xff"):
        line = bytearray(f" {text}", "latin-1")
        ascii.get_number(line, 1, len(line), -MOST - 1)


def drive_rtu(rng):
    """Frames that end anywhere in the ring, and that wrap round it."""
    for length, end in product((2, 6, 254), (0, 5, 255)):
        frame, ring = bytearray(rng.randbytes(length) + bytes(2)), bytearray(rng.randbytes(256))
        end = rtu.copy(ring, end, frame, 0, rtu.seal(frame, length))
        each(rtu.last_frame, [ring], [end], (0, 3, 256), (frame[0], frame[0] ^ 1, -1))
    each(rtu.put, [bytearray(6)], (0, 2), (-MOST - 1, -1, 0x8000, MOST), (-MOST - 1, 0, MOST))


def share_executed(functions):
    codes = [function.code for function in functions]
    return sum(len(code.executed) for code in codes) / sum(len(code.instructions) for code in codes)


def test_every_kernel_agrees_with_its_python(files, monkeypatch):
    """A twin raises at the first difference. What is left to assert is that they were put to work."""
    twins, rng = installed(files, monkeypatch), Random(1)
    drive_controllers(rng)
    drive_a_sensor(rng)
    drive_arithmetic()
    drive_models()
    drive_meters_and_delays(rng)
    drive_ascii(rng)
    drive_rtu(rng)

    functions = twins.runtime.functions
    shares = {function.name: share_executed([function]) for function in functions}
    print(
        f"{len(functions)} functions, {twins.calls.total()} calls, {share_executed(functions):.1%} executed"
    )
    assert len(functions) == sum(len(mpy.read(data).body.children) for data in files.values()) > 0
    assert [name for name, calls in twins.calls.items() if not calls] == []
    # No function reaches 100 %: each can refuse a wrong count of arguments, and some pass exceptions on.
    assert {name: share for name, share in shares.items() if share < 0.8} == {}
    assert share_executed(functions) >= 0.95


def test_the_modules_bodies_export_the_same_constants(files):
    def constants(module):
        return {name: value for name, value in public(module).items() if not callable(value)}

    modules = Twins(files).modules
    assert any(constants(machine) for _, machine in modules)
    for python, machine in modules:  # whole numbers are folded into the modules that use them
        assert constants(machine) == {
            name: value for name, value in constants(python).items() if type(value) is not int
        }


def corrupted(files, module, old, new):
    """With each instruction `old` of a module changed to `new`. Both are bytes in the file's order."""
    assert bytes.fromhex(old) in files[module]
    return files | {module: files[module].replace(bytes.fromhex(old), bytes.fromhex(new))}


def test_a_corrupted_instruction_shows_in_a_result(files, monkeypatch):
    installed(corrupted(files, "foamfw.core.fixed", "c0bb82", "c0bbc0"), monkeypatch)  # mull to sub
    with pytest.raises(AssertionError, match=r"fixed\.scale.* differs"):
        drive_arithmetic()


def test_a_corrupted_instruction_shows_in_a_buffer(files, monkeypatch):
    installed(corrupted(files, "foamfw.link.ascii", "c24a00", "c24a01"), monkeypatch)  # s8i, a byte further
    with pytest.raises(AssertionError, match=r"ascii\.put_number.* differs"):
        ascii.put_number(bytearray(8), 0, 42)


def compiled(source):
    """The function `f` of a module, as machine code."""
    return Runtime({"kernel": compile_module(source, "kernel", "xtensawin", "viper")}).load("kernel").f


def test_an_overflow_shows_which_cpython_would_hide():
    source = "def f(a: int, b: int) -> int: return a * b // b"
    namespace = {}
    exec(source, namespace)
    python, machine = namespace["f"], compiled(source)
    assert python(30_000, 65_536) == machine(30_000, 65_536) == 30_000
    assert python(70_000, 65_536) == 70_000
    assert machine(70_000, 65_536) == 70_000 - 65_536  # the product has lost 2^32


OPERATORS = {
    "a + b": operator.add, "a - b": operator.sub, "a * b": operator.mul, "a // b": operator.floordiv,
    "a % b": operator.mod, "a & b": operator.and_, "a | b": operator.or_, "a ^ b": operator.xor,
    "a < b": operator.lt, "a <= b": operator.le, "a == b": operator.eq, "a != b": operator.ne,
    "a > b": operator.gt, "a >= b": operator.ge, "-a": lambda a, b: -a,
    "a << (b & 15)": lambda a, b: a << (b & 15), "a >> (b & 31)": lambda a, b: a >> (b & 31),
    "a * -32 + 95 - 2047 * b + -2048": lambda a, b: a * -32 + 95 - 2047 * b + -2048,
}  # fmt: skip


@pytest.mark.parametrize("expression", OPERATORS)
def test_the_interpreter_computes_as_python_does(expression):
    machine = compiled(f"def f(a: int, b: int) -> int: return int({expression})")
    for a, b in product((-32_767, -32, -7, -1, 1, 2, 96, 32_767), repeat=2):
        assert machine(a, b) == OPERATORS[expression](a, b)


READ = "def f(words: ptr32, at: int) -> int: return words[at]"
WRITE = "def f(line: ptr8, at: int) -> object: line[at] = 1"


@pytest.mark.parametrize(
    ("source", "arguments", "complaint"),
    [
        (READ, (array("i", [1, 2]), 2), "read outside"),
        (READ, (array("i", [1, 2]), -1), "read outside"),
        (READ, (bytearray(7), 1), "read outside"),
        (WRITE, (bytearray(3), 3), "write outside"),
        (WRITE, (bytearray(3), -1), "write outside"),
        (WRITE, (b"abc", 0), "write to a constant"),
        ("def f(a: int) -> int: return a + 1", (MOST,), "on the heap"),
        ("def f(a: int) -> int: return a - 2", (-MOST,), "on the heap"),
        ("def f(a: int) -> object: return a, a", (1,), "on the heap"),
        ("def f(a: object) -> object: return a.imag", (1,), "unknown helper 9"),
        ("def f(a: object) -> object: return a(1)", (abs,), "unknown kind of call"),
        ("def f(a: int) -> int: return a", (None,), "unknown conversion"),
        ("def f(a: int) -> int: return 1 // a", (0,), "undefined in C"),
        ("def f(a: int) -> int: return (a << 2) // 3", (-(2**29),), "undefined in C"),
        ("def f(a: int) -> object:\n    while a: pass", (1,), "no return"),
    ],
)
def test_a_kernel_that_misbehaves_is_stopped(source, arguments, complaint):
    machine = compiled(source)
    with pytest.raises(Fault, match=complaint):
        machine(*arguments)


ENTRY, CALLX8_A2, RETW = "366100", "e00200", "1df0"


def run_assembled(*instructions):
    """With a buffer of two words in a2, and a helper at every address that returns 7."""
    memory = Memory()
    code = Code(memory, bytes.fromhex("".join([ENTRY, *instructions, RETW])))
    return Cpu(memory, code, lambda address: (lambda: 7, 0)).run(memory.map(bytearray(8)))


def test_a_call_keeps_the_low_registers_and_returns_in_a10():
    assert run_assembled("0c57", CALLX8_A2, "aa27") == 12  # movi.n a7, 5; add.n a2, a7, a10


@pytest.mark.parametrize(
    ("instructions", "complaint"),
    [
        (["3022d2"], "unknown instruction d22230"),  # quos a2, a2, a3
        (["22c202", "2802"], "unaligned read"),  # addi a2, a2, 2; l32i.n a2, a2, 0
        (["22c201", "2902"], "unaligned write"),  # addi a2, a2, 1; s32i.n a2, a2, 0
        (["2941"], "write outside"),  # s32i.n a2, a1, 16: where the chip spills registers
        (["0c5b", CALLX8_A2, "2d0b"], "a11 .* clobbered"),  # movi.n a11, 5; mov.n a2, a11
        (["000240", CALLX8_A2, "2020b1"], "sar .* clobbered"),  # ssr a2; sra a2, a2
        (["060000"], "no instruction starts"),  # j into the middle of the retw.n
    ],
)
def test_code_that_breaks_the_chips_rules_is_stopped(instructions, complaint):
    with pytest.raises(Fault, match=complaint):
        run_assembled(*instructions)


@pytest.mark.parametrize(("architecture", "emitter"), [("armv6m", "viper"), ("xtensawin", "native")])
def test_other_machine_code_is_refused(architecture, emitter):
    data = compile_module("def f(): pass", "kernel", architecture, emitter)
    assert mpy.has_machine_code(data)
    with pytest.raises(Fault, match=r"unknown (header|kind of code)"):
        mpy.read(data)
