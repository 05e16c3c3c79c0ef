"""The answers for a council's table, and for one typed pair."""
