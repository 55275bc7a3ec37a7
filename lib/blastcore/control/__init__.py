"""From the losses to a blower command."""
