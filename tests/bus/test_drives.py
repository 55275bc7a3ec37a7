"""Each drive profile against a stand-in that enforces that drive's sequence and time-out."""

import struct
import time

import pytest
from pymodbus.constants import ExcCodes

from blastcore.modbus.drive import Drive
from tests.support.rig import Rig
from tests.support.serial_bus import device, plans, run_through, run_until, serving
from tests.support.sites import DESIGN_SITE, GENERIC_INPUTS

TIMEOUT_S = 3


class StandIn:
    """Stopped until told otherwise, and tripped if commands cease."""

    def __init__(self):
        self.running = self.ready = self.tripped = False
        self.reference = self.word = self.commanded_at = 0
        self.registers = {self.CONTROL: 0, self.REFERENCE: 0} | self.shown()

    @property
    def hz(self):
        return self.running * self.reference * 50 / self.FULL

    def trip(self):
        self.tripped, self.running, self.ready = True, False, False

    def access(self, function, address, count, written):
        if self.running and time.monotonic() - self.commanded_at > TIMEOUT_S:
            self.trip()
        if function not in (3, 6):
            return ExcCodes.ILLEGAL_FUNCTION
        if written:
            self.registers[address] = written[0]
            if address == self.REFERENCE:
                self.reference = written[0]
            else:
                self.commanded_at = time.monotonic()
                self.command(address, written[0])
        self.registers |= self.shown()
        return None

    def command(self, address, word):
        """The PROFIdrive rules: bit 10 makes a word valid, and bits 0 and 7 act on their rise."""
        if not word & 0x400:
            return
        rising, self.word = word & ~self.word, word
        if self.tripped:
            self.tripped = not rising & 0x80
        elif not word & 1:
            self.running, self.ready = False, word & 6 == 6
        elif self.ready and word & 0x7F == 0x7F and not word & 0x800:
            self.running = True


class Acs355(StandIn):
    CONTROL, REFERENCE, FULL, CODE = 0, 1, 20_000, "tripped with code 28"

    def shown(self):
        return {3: self.running << 2 | self.tripped << 3 | 0x200, 102: round(self.hz * 10), 400: 28}


class V20(StandIn):
    CONTROL, REFERENCE, FULL, CODE = 99, 100, 16_384, "tripped"

    def shown(self):
        return {109: self.running << 2 | self.tripped << 3 | 0x30, 23: round(self.hz * 100)}


class Fc51(StandIn):
    CONTROL, REFERENCE, FULL, CODE = 49_999, 50_009, 16_384, "tripped with code 65552"

    def shown(self):
        status = self.running << 11 | self.tripped << 3 | 0x200
        return {50_199: status, 16_129: round(self.hz * 10), 16_899: 1, 16_900: 16}

    def command(self, address, word):
        if word & 0x400:
            rising, self.word = word & ~self.word, word
            self.tripped = self.tripped and not rising & 0x80
            self.running = not self.tripped and word & 0x7C == 0x7C


class VfdE(StandIn):
    CONTROL, REFERENCE, FULL, CODE = 0x2000, 0x2001, 5000, "tripped with code 2"

    def shown(self):
        status = {0x2100: 2 * self.tripped, 0x2101: 3 * self.running | 0x500}
        return status | {0x2002: 0, 0x2102: self.reference, 0x2103: round(self.hz * 100)}

    def command(self, address, word):
        if address == 0x2002:
            self.tripped = self.tripped and word != 2
        else:
            self.running = word == 0x12 and not self.tripped


DRIVES = {"abb_acs355": Acs355, "siemens_v20": V20, "danfoss_fc51": Fc51, "delta_vfd_e": VfdE}


def drive_for(write, name):
    return Drive(
        plans(write, f'[output]\ndrive = {{ profile = "{name}", unit = 3 }}')["drive"], 7000
    )


@pytest.mark.parametrize("name", DRIVES)
def test_start_follow_trip_reset_and_stop(write, name):
    drive, real = drive_for(write, name), DRIVES[name]()

    def script():
        """Yields each condition that the next step waits for."""
        yield lambda: drive.speed_cpct == 7000
        assert real.hz == pytest.approx(35, abs=0.01)
        drive.command_cpct, later = 2500, time.monotonic() + TIMEOUT_S + 0.5
        yield lambda: drive.speed_cpct == 2500 and time.monotonic() > later
        assert not real.tripped  # so it was refreshed in time
        real.trip()
        yield lambda: drive.trip == real.CODE
        answers = drive.good
        yield lambda: drive.good > answers + 10
        assert real.tripped  # it waits for a person
        drive.reset_asked = True
        yield lambda: drive.speed_cpct == 2500 and not drive.trip
        drive.command_cpct = 0
        yield lambda: not real.running

    with serving(device(3, real.registers, None, real.access)) as port:
        run_through(port, [drive], script())
    assert not (real.tripped or drive.trouble or drive.refused)


def test_a_drive_that_ignores_its_command_is_reported(write, monkeypatch):
    monkeypatch.setattr("blastcore.modbus.drive._ASTRAY_MS", 500)
    drive = drive_for(write, "abb_acs355")
    with serving(device(3, {0: 0, 1: 0, 3: 0x0004, 102: 100})) as port:
        run_until(port, [drive], lambda: drive.trouble)
    assert drive.trouble == "is under local control"


def test_a_trip_stops_control_and_one_reset_restarts_it_gently(tmp_path):
    output = '[output]\ndrive = { profile = "abb_acs355", unit = 3 }'
    rig, real = Rig(tmp_path, DESIGN_SITE + GENERIC_INPUTS + output), Acs355()
    analyzer = rig.bus.answer

    def answer(frame):
        if frame[0] != 3:
            return analyzer(frame)
        address, word = struct.unpack_from(">HH", frame, 2)
        real.access(frame[1], address, 1, [word] * (frame[1] == 6))
        return (
            frame[:6]
            if frame[1] == 6
            else frame[:2] + struct.pack(">BH", 2, real.registers[address])
        )

    rig.bus.answer = answer
    rig.run(10)
    real.trip()
    rig.run(5)
    assert [rig.status()[key] for key in ("state", "blower_pct", "alarms")] == [
        "stopped",
        0,
        "drive_trip",
    ]
    rig.ask("reset")
    rig.run(15)
    assert 5 <= real.hz < 7 and rig.status()["alarms"] == ""
