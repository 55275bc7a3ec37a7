"""Recordings, as loggers and spreadsheets save them."""
