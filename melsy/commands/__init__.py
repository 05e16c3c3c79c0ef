"""One module a command: its Python function, and the result that it returns."""
