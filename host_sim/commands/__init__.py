"""One module for each command: `arguments` declares it, `run` does it."""
