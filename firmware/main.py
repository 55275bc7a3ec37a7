"""Starts the controller, but only from a whole install; and leaves the outputs safe if it ends."""

import binascii
import gc
import hashlib

import machine
import micropython

import safe


def damaged() -> str | None:
    """The first file that is not as flashed. The manifest is written last, and removed first."""
    name = "manifest.txt"
    try:
        with open(name) as manifest:
            listed = manifest.read().split()
        for digest, name in zip(listed[::2], listed[1::2]):
            with open(name, "rb") as file:
                if binascii.hexlify(hashlib.sha256(file.read()).digest()).decode() != digest:
                    return name
    except (OSError, ValueError):
        return name
    return None if listed else name


def main() -> None:
    safe.outputs()  # boot.py has done so, unless it is what is damaged
    micropython.kbd_intr(-1)  # a stray Ctrl-C must not stop control
    # Collecting early keeps what lives at one end of the heap, and so leaves large blocks free.
    gc.threshold(32 * 1024)  # type: ignore[attr-defined]
    name = damaged()
    if name:
        print(f"blastctl: {name} is missing or damaged, so control is off. Flash again.")
        return
    try:
        import loop

        loop.run()
    except KeyboardInterrupt:  # only maintenance lets it through: mpremote wants the REPL
        return
    except Exception as error:  # too early or too bad for the log
        print("blastctl:", repr(error))
    finally:
        safe.outputs()
    machine.reset()


main()
