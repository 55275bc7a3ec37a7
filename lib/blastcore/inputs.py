"""Gathers one reading from the units on the bus, the pins and SCADA."""

from blastcore.fixed import since
from blastcore.modbus.device import Sensor
from blastcore.reading import QUANTITIES, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from blastcore.modbus.slave import Slave
    from blastcore.ports import Hardware

_NEEDED = ("o2", "flue", "air")  # without one of these there are no losses


class Inputs:
    def __init__(self, hardware: "Hardware", site: "dict[str, Any]", slave: "Slave | None") -> None:
        self.sensors = [Sensor(plan) for plan in site["sensors"]]
        self.reading = Reading()
        self.usual_air_cc = 0
        self.lost = False  # whether an optional signal that is wired is missing
        self._hardware, self._slave = hardware, slave
        self._demand_from, self._max_age_ms = site["demand"], site["bus"]["max_age_ms"]

    def gather(self, now_ms: int) -> Reading:
        reading = self.reading
        reading.air_cc, reading.fault, self.lost = self.usual_air_cc, None, False
        reading.door_open = self._hardware.door_open()
        if self._demand_from == "analog":
            reading.demand_cpct = self._hardware.demand_cpct()
        elif self._demand_from == "scada" and self._slave:
            reading.demand_cpct = self._slave.demand_cpct
            self.lost = reading.demand_cpct is None
        for name, attribute in QUANTITIES:
            for sensor in self.sensors:
                if name not in sensor.values:
                    continue
                value = sensor.values[name]
                if isinstance(value, int) and since(now_ms, sensor.read_ms) > self._max_age_ms:
                    value = sensor.values[name] = "its last answer is too old"
                setattr(reading, attribute, value if isinstance(value, int) else None)
                if isinstance(value, int):
                    continue
                if name not in _NEEDED:
                    self.lost = True
                elif not reading.fault:
                    reading.fault = f"{name} from unit {sensor.address} ({sensor.name}): {value}"
        return reading
