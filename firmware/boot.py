"""Runs first at every reset, and when mpremote connects: make the outputs safe, and no more."""

import safe

safe.outputs()
