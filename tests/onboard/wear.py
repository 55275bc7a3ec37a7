"""Counts erases on a Pico's littlefs, for the most that the board ever writes by itself."""

import powercut
from blastcore.store.journal import Journal
from blastcore.store.records import Record


def run(days, state_bytes):
    """Erases a day: in all, and of the most worn block."""
    flash, files = powercut.mounted(powercut.blank(352))
    for number in range(65):  # the firmware
        files.write("file%d" % number, b"x" * 1500, "wb")
    erases, ioctl = [0] * 352, flash.ioctl

    def counting(operation, block):
        erases[block or 0] += operation == 6
        return ioctl(operation, block)

    flash.ioctl = counting
    files = powercut.mounted(flash.data, flash)[1]
    state = Record(files, "state")
    events = Journal(files, "events", 32 * 1024, lambda: "1 1234567")
    history = Journal(files, "history", 192 * 1024, lambda: "1 1234567")
    for tenth in range(days * 144):
        events.write("WARN:board:alarm no_reading\nINFO:board:cleared no_reading\n")
        events.save()
        if tenth % 6 == 0:
            state.save({"all": "x" * state_bytes})
            history.write("3600 12.345 0.123 87.532 0\n")
            history.save()
    return sum(erases) / days, max(erases) / days
