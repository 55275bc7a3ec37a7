"""The host tools behind the `blastctl` command."""
