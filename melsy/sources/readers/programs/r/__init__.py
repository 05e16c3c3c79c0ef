"""Fits that R users save. `fits` finds them in a file, and each other module reads one kind."""
