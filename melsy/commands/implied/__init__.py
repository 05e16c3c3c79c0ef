"""`melsy implied`: for draws, life histories, a council's table or a typed pair."""
