"""From a fuel and a reading to the heat losses."""
