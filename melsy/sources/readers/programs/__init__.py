"""Other programs' output. Each module reads one format into the one type of draws."""
