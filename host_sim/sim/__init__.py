"""A simulated fire, and the runs that compare controllers on it."""
