"""Modbus RTU: the master that reads devices and the slave that SCADA reads."""
