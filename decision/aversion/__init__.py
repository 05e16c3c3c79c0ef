"""Utility over yield: the best rate at an aversion, and the aversion that a rate implies."""
