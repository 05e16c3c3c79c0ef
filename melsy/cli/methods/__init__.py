"""The commands for the papers' other methods."""
