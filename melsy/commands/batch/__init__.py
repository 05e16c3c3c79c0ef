"""Many stocks in one run: finding them, working on them, and keeping what is done."""
