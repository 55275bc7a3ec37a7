"""Frees the code that only start-up and the console need.

Stock MicroPython keeps all bytecode in the heap, where this is over a quarter of the total.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The modules that stay import these inside a function, and keep no object of their classes.
_ON_DEMAND = """combustion.fuel combustion.gases combustion.precompute combustion.presets
console.commands console.tuning modbus.registers settings.changes settings.table settings.values
settings status units"""
# Classes in blastcore are made once, at start-up, but for these.
_MADE_LATER = ("Totals", "Mean")
_UMODBUS_UNUSED = """write_single_coil write_multiple_coils validate_resp_data bytes_to_bool
to_short float_to_bin bin_to_float int_to_bin List Optional Union"""


def _forget(name: str) -> None:
    if sys.modules.pop(name, None):
        parent, _, leaf = name.rpartition(".")
        delattr(sys.modules[parent], leaf)


def unload() -> None:
    for name in _ON_DEMAND.split():
        _forget("blastcore." + name)
    if "umodbus.typing" not in sys.modules:  # what follows is done once
        return
    _forget("umodbus.typing")
    for name in _UMODBUS_UNUSED.split():
        delattr(sys.modules["umodbus.functions"], name)
    for name, module in sys.modules.items():
        for value in module.__dict__.values() if name.startswith("blastcore.") else ():
            if isinstance(value, type) and value.__name__ not in _MADE_LATER:
                _drop_constructor(value)


def _drop_constructor(made_once: "Any") -> None:
    if "__init__" in made_once.__dict__:
        del made_once.__init__
