"""`foamctl virtual --modbus`, read by two stock clients."""

import os
import subprocess
import sys

import minimalmodbus
import pytest
from pymodbus.client import ModbusSerialClient

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
START = ("--unit", "gpv-10", "--start", "pump=900kPa", "--start", "back_pressure=300kPa", "--speed", "5")
PATIENCE_S = 20


@pytest.fixture
def bus(tmp_path):
    link = tmp_path / "foam bus"
    command = [sys.executable, "-m", "foamctl", "virtual", *START, "--modbus", link]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline()
            yield str(link)
        finally:
            server.terminate()
            errors = server.communicate()[1]
    assert (server.returncode, "Traceback" in errors, link.is_symlink()) == (0, False, False)


def test_minimalmodbus_reads_the_margin_and_may_not_write(bus):
    unit = minimalmodbus.Instrument(bus, 1)
    with unit.serial:
        unit.serial.timeout = PATIENCE_S
        while unit.read_long(8) < 3000:
            pass
        assert unit.read_registers(0, 3, functioncode=4) == [1, 1, 3]
        assert unit.read_long(22, signed=True) == pytest.approx(900e3 / 2 - 300e3, abs=8e3)
        assert unit.read_long(44) == 0x8000_0000, "a generator has no air pressure"
        unit.serial.timeout = 2  # it waits this out after an exception
        with pytest.raises(minimalmodbus.IllegalRequestError, match="illegal function"):
            unit.write_register(2, 0)


def test_pymodbus_reads_one_tick_and_gets_the_exceptions(bus):
    with ModbusSerialClient(bus, baudrate=19200, timeout=PATIENCE_S) as client:
        for read in (client.read_holding_registers, client.read_input_registers) * 5:
            registers = read(22, count=8, device_id=1).registers
            margin_pa, limit_pa, _, back_pa = client.convert_from_registers(registers, client.DATATYPE.INT32)
            assert margin_pa == pytest.approx(limit_pa - back_pa, abs=30e3)
        assert client.read_holding_registers(50, count=3, device_id=1).exception_code == 2
        assert client.write_registers(0, [1, 2], device_id=1).exception_code == 1
        assert client.read_coils(0, device_id=1).exception_code == 1


def test_a_file_at_the_path_is_kept(foamctl, tmp_path):
    (path := tmp_path / "notes").write_text("mine")
    assert "exists" in foamctl("virtual", *START, "--modbus", path).refusal
    assert path.read_text() == "mine"


def test_a_link_that_a_killed_run_left_is_replaced(foamctl, tmp_path):
    (path := tmp_path / "bus").symlink_to(tmp_path / "gone")
    assert foamctl("virtual", *START, "--modbus", path, "--duration", "0.1s").code == 0
    assert not path.is_symlink()
