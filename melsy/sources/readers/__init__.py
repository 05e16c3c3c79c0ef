"""One reader for each kind of file that can describe a stock."""
