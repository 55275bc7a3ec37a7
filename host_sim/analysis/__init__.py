"""Calculations that stay on the host, in floats."""
