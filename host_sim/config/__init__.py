"""Files that people edit: sites, device profiles and pin maps."""
