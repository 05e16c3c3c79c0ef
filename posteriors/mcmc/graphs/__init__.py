"""The PyMC models, and their compiler. Each module's `build` takes its inputs as `pm.Data`."""
