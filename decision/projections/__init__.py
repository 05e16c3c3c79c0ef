"""A posterior's stock, carried forward under given catches."""
