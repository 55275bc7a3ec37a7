"""The outputs' safe state. It needs nothing but outputs.json, so it works in a broken install."""

import json

from machine import PWM, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def duty_u16(cpct: int, invert: bool) -> int:
    duty = (cpct * 65535 + 5000) // 10_000
    return 65535 - duty if invert else duty


def outputs() -> "Any":
    """Fallback air, RS-485 drivers off, alarm relay dropped. Returns the PWM, if there is one."""
    with open("outputs.json") as file:
        wanted = json.load(file)
    for number in wanted["low"]:
        Pin(number, Pin.OUT, value=0)
    if not wanted["pwm"]:
        return None
    number, freq_hz, invert, fallback_cpct = wanted["pwm"]
    return PWM(Pin(number), freq=freq_hz, duty_u16=duty_u16(fallback_cpct, invert))
