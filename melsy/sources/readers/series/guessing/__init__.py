"""A reading from the names and values of the columns, and the doubts that go with it."""
