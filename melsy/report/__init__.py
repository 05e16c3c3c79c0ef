"""What `--out DIR` writes: a page, its figures and tables, and the record to repeat it."""
