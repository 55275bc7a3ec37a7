"""The controller's states. The numbers are stored and sent to SCADA: only add at the end."""

from blastcore.compat import const

COLD = const(0)
IGNITION = const(1)
TRIMMING = const(2)
HOLD = const(3)
BURN_OUT = const(4)
FALLBACK = const(5)
MONITOR = const(6)
MANUAL = const(7)
STOPPED = const(8)
SAFE_MODE = const(9)

NAMES = (
    "cold",
    "ignition",
    "trimming",
    "hold",
    "burn_out",
    "fallback",
    "monitor",
    "manual",
    "stopped",
    "safe_mode",
)
