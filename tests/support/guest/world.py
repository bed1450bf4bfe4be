"""Runs on the unix port: the state of the pretend chip, its clock, and its line to the test.

Time moves only when the firmware sleeps or does something slow. Every 10 ms of it, the test is told the
outputs and answers with the inputs. Nothing here allocates outside UNLOCKED, so the heap can be locked.
"""

import json
import sys

import micropython

config = json.loads(sys.stdin.readline())
is_esp32 = config["chip"] == "esp32"

now_us = 0
levels = [1] * 40  # what each input is driven to
microvolts = [0] * 40
edges = [0] * 40
driven = config["driven"]  # each output's duty; a pin that is not driven is pulled down
retained = config["retained"]
fed_us = None
watchdog_ms = 0
interrupt_character = 3
received, received_at = b"", 0
sent, sent_count = bytearray(8192), 0
fifo_bytes = 128 if is_esp32 else 256
host_reads = True
host_gone_us = None  # when its frames stopped
bus = []  # bytes that the RS-485 UART has received
touched = []
flash_writes = 0
raise_next = None

_next_exchange_us = 0
_locked = False


def call(*message):
    """Only inside `with UNLOCKED`."""
    sys.stdout.write(json.dumps(message) + "\n")
    return json.loads(sys.stdin.readline())


class _Unlocked:
    """The fakes may allocate in here."""

    def __enter__(self):
        global _locked
        self.was_locked, _locked = _locked, False
        if self.was_locked:
            micropython.heap_unlock()

    def __exit__(self, kind, error, traceback):
        global _locked
        _locked = self.was_locked
        if _locked:
            micropython.heap_lock()


UNLOCKED = _Unlocked()


def lock_heap():
    global _locked
    _locked = True
    micropython.heap_lock()


def unlock_heap():
    global _locked
    _locked = False
    assert micropython.heap_unlock() == 0


def touch(what):
    """Note a pin, or a register, that the firmware has used."""
    if what not in touched:
        with UNLOCKED:
            touched.append(what)


def say(data):
    global sent_count
    for byte in data:
        if sent_count < fifo_bytes:
            sent[sent_count] = byte
            sent_count += 1


def usb_frame():
    return (now_us if host_gone_us is None else min(now_us, host_gone_us)) // 1000 & 0x7FF


def usb_suspended():
    return not is_esp32 and host_gone_us is not None and now_us >= host_gone_us // 1000 * 1000 + 3000


def report(what):
    """Tell the test how things stand, and take its orders."""
    global received, received_at, sent_count, host_reads, host_gone_us, raise_next
    with UNLOCKED:
        # A UART drains 115 bytes in 10 ms whether or not anyone listens. USB drains only into a reader.
        drained = min(sent_count, 115) if is_esp32 else sent_count * (host_reads and host_gone_us is None)
        state = {
            "driven": driven,
            "sent": list(sent[:drained]),
            "retained": retained,
            "starved": fed_us is not None and now_us - fed_us > watchdog_ms * 1000,
            "watchdog_ms": watchdog_ms,
            "touched": touched,
            "flash_writes": flash_writes,
        }
        sent[: sent_count - drained] = sent[drained:sent_count]
        sent_count -= drained
        orders = call(what, state)
        for pin, level in orders["levels"]:
            levels[pin] = level
        for pin, level in orders["microvolts"]:
            microvolts[pin] = level
        for pin, count in orders["pulses"]:
            edges[pin] += count
        received, received_at = received[received_at:] + bytes(orders["serial"]), 0
        bus.extend(orders["bus"])
        host_reads = orders["host_reads"]
        if orders["host_leaves_in_us"] is None:
            host_gone_us = None
        elif host_gone_us is None:
            host_gone_us = now_us + orders["host_leaves_in_us"]
        if orders["raise"]:
            raise_next = eval(orders["raise"])
        elif interrupt_character in orders["serial"]:
            raise_next = KeyboardInterrupt()
        return orders["stall_us"]


def spend(us):
    global now_us, _next_exchange_us
    until_us = now_us + us
    while until_us >= _next_exchange_us:
        now_us = _next_exchange_us
        _next_exchange_us += 10_000
        until_us += report("tick")
    now_us = until_us
