"""Real and virtual boards, from the host's side."""
