"""The source papers' other methods, each in a package of its own. The core imports none."""
