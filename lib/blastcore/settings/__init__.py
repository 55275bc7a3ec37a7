"""Settings: their definitions and their checks."""
